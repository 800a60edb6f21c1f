// Package tiffdraws tries TIFFs that other programs wrote, drawn from seeds over
// all the options, and has other programs read what comes back.
//
// The package is all tests. In testdata, draw.py turns a seed into a picture and its
// options, make.py writes it with tifffile, libtiff or GDAL, and judge.py reads the
// output with GDAL and tifffile. UNCV_TIFF_DRAWS sets the number of draws.
package tiffdraws
