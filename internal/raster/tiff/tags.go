package tiff

import "github.com/uncv-go/uncv/internal/raster/ifd"

// The tags of TIFF 6.0 and its notes that say how the pixels are stored, and what they mean.
const (
	tagNewSubfileType      ifd.Tag = 254
	tagSubfileType         ifd.Tag = 255
	tagWidth               ifd.Tag = 256
	tagHeight              ifd.Tag = 257
	tagBitsPerSample       ifd.Tag = 258
	tagCompression         ifd.Tag = 259
	tagPhotometric         ifd.Tag = 262
	tagFillOrder           ifd.Tag = 266
	tagDescription         ifd.Tag = 270
	tagStripOffsets        ifd.Tag = 273
	tagSamplesPerPixel     ifd.Tag = 277
	tagRowsPerStrip        ifd.Tag = 278
	tagStripSizes          ifd.Tag = 279
	tagXResolution         ifd.Tag = 282
	tagYResolution         ifd.Tag = 283
	tagPlanarConfiguration ifd.Tag = 284
	tagT4Options           ifd.Tag = 292
	tagT6Options           ifd.Tag = 293
	tagResolutionUnit      ifd.Tag = 296
	tagPageNumber          ifd.Tag = 297
	tagSoftware            ifd.Tag = 305
	tagPredictor           ifd.Tag = 317
	tagColourMap           ifd.Tag = 320
	tagTileWidth           ifd.Tag = 322
	tagTileHeight          ifd.Tag = 323
	tagTileOffsets         ifd.Tag = 324
	tagTileSizes           ifd.Tag = 325
	tagBadFaxLines         ifd.Tag = 326
	tagCleanFaxData        ifd.Tag = 327
	tagBadFaxLinesInARow   ifd.Tag = 328
	tagSubDirectories      ifd.Tag = 330
	tagInkSet              ifd.Tag = 332
	tagInkNames            ifd.Tag = 333
	tagNumberOfInks        ifd.Tag = 334
	tagExtraSamples        ifd.Tag = 338
	tagSampleFormat        ifd.Tag = 339
	tagYCbCrCoefficients   ifd.Tag = 529
	tagYCbCrSubsampling    ifd.Tag = 530
	tagYCbCrPositioning    ifd.Tag = 531
	tagReferenceBlackWhite ifd.Tag = 532
	tagImageDepth          ifd.Tag = 32997
	tagTileDepth           ifd.Tag = 32998
	tagICCProfile          ifd.Tag = 34675
)

// The tags of TIFF/EP and DNG that do the same for a sensor's values.
const (
	tagPatternSize        ifd.Tag = 33421
	tagPattern            ifd.Tag = 33422
	tagDNGVersion         ifd.Tag = 50706
	tagDNGBackwardVersion ifd.Tag = 50707
	tagPatternColours     ifd.Tag = 50710
	tagPatternLayout      ifd.Tag = 50711
	tagLinearization      ifd.Tag = 50712
	tagBlackLevelSize     ifd.Tag = 50713
	tagBlackLevel         ifd.Tag = 50714
	tagWhiteLevel         ifd.Tag = 50717
	tagDefaultCropOrigin  ifd.Tag = 50719
	tagDefaultCropSize    ifd.Tag = 50720
	tagActiveArea         ifd.Tag = 50829
	tagSubTileBlockSize   ifd.Tag = 50974
	tagRowInterleave      ifd.Tag = 50975
	tagColumnInterleave   ifd.Tag = 52547
)

// Tags of other programs that reading the pixels needs.
const (
	// tagMetaMorphPlanes has a value for each frame of a stack.
	tagMetaMorphPlanes ifd.Tag = 33629
	// tagFillValue is GDAL's no-data value, which fills the tiles that it leaves out.
	tagFillValue ifd.Tag = 42113
)

// pictureTags are those that become a page's picture and its bytes, or are reported where they cannot.
// All other tags only describe the page.
var pictureTags = []ifd.Tag{
	tagNewSubfileType, tagSubfileType, tagWidth, tagHeight, tagBitsPerSample, tagCompression, tagPhotometric,
	tagFillOrder, tagStripOffsets, ifd.TagOrientation, tagSamplesPerPixel, tagRowsPerStrip, tagStripSizes,
	tagPlanarConfiguration, tagT4Options, tagT6Options, tagPageNumber, tagPredictor, tagColourMap,
	tagTileWidth, tagTileHeight, tagTileOffsets, tagTileSizes, tagBadFaxLines, tagCleanFaxData, tagBadFaxLinesInARow,
	tagSubDirectories, tagInkSet, tagInkNames, tagNumberOfInks, tagExtraSamples, tagSampleFormat,
	tagYCbCrCoefficients, tagYCbCrSubsampling, tagYCbCrPositioning, tagReferenceBlackWhite,
	tagImageDepth, tagTileDepth, tagICCProfile,

	tagPatternSize, tagPattern, tagDNGVersion, tagDNGBackwardVersion, tagPatternColours, tagPatternLayout,
	tagLinearization, tagBlackLevelSize, tagBlackLevel, tagWhiteLevel, tagDefaultCropOrigin, tagDefaultCropSize,
	tagActiveArea, tagSubTileBlockSize, tagRowInterleave, tagColumnInterleave,
}

// photometric says what a page's first samples stand for.
type photometric int64

const (
	whiteIsZero  photometric = 0
	blackIsZero  photometric = 1
	rgb          photometric = 2
	paletteIndex photometric = 3
	mask         photometric = 4
	inks         photometric = 5
	ycbcr        photometric = 6
	cieLab       photometric = 8
	iccLab       photometric = 9
	ituLab       photometric = 10
	filterArray  photometric = 32803
	linearRaw    photometric = 34892
	depthMap     photometric = 51177
)

// sampleFormat says how a sample's bits make a number.
type sampleFormat int64

const (
	unsignedSamples     sampleFormat = 1
	signedSamples       sampleFormat = 2
	floatSamples        sampleFormat = 3
	untypedSamples      sampleFormat = 4
	complexIntSamples   sampleFormat = 5
	complexFloatSamples sampleFormat = 6
)

// The values of ExtraSamples.
const (
	extraUnspecified   = 0
	extraPremultiplied = 1
	extraAlpha         = 2
)

// The values of some other tags.
const (
	chunky           = 1
	planar           = 2
	lowBitFirst      = 2
	noResolutionUnit = 1
	cmykInks         = 1
	otherInks        = 2
	centredChroma    = 1
	cositedChroma    = 2
)

// The bits of NewSubfileType.
const (
	subfileReduced = 1
	subfilePage    = 2
	subfileMask    = 4
)
