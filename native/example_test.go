package native_test

import (
	"fmt"
	"image"
	"log"

	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

func ExamplePlan_Unpack() {
	layout := pixfmt.MustParse("2vuy")
	plan, err := native.NewPlan(layout, 4, 1)
	if err != nil {
		log.Fatal(err)
	}
	planes := new(native.Buffer).Planes(layout.Planes(), image.Rect(0, 0, 4, 1))
	err = plan.Unpack(planes, []byte{100, 1, 200, 2, 101, 3, 201, 4})
	fmt.Printf("%d %d %d %v\n", planes[0].Data, planes[1].Data, planes[2].Data, err)
	// Output: [1 2 3 4] [100 101] [200 201] <nil>
}

func ExampleSetValues() {
	layout := pixfmt.MustParse("M10")
	r := image.Rect(0, 0, 2, 1)
	planes := new(native.Buffer).Planes(layout.Planes(), r)
	i := layout.PlaneOf(pixfmt.Monochrome)
	err := native.SetValues(planes[i], layout.Planes()[i], r, []uint16{1, 1023})
	fmt.Printf("% x %v\n", planes[i].Data, err)
	// Output: 01 00 ff 03 <nil>
}
