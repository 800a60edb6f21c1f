package still

import "bytes"

func readSGI(r *reading, file []byte) error {
	const nameAt, nameSize, plainPixels = 24, 80, 0
	c := bigEndian(file)
	c.take(nameAt)
	name, _, _ := bytes.Cut(c.take(nameSize), []byte{0})
	if string(name) != "no name" {
		r.addTag("title", textOf(name))
	}
	if c.u32() != plainPixels {
		r.alters("gives the values of a dithered or indexed image as grey")
	}
	return nil
}
