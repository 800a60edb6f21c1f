package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/pixfmt"
)

func newFormats(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "formats",
		Short: "List profiles and FFmpeg pixel formats with their layouts",
		Args:  takes(),
		RunE: func(*cobra.Command, []string) error {
			_, err := io.WriteString(c.stdout, listFormats())
			return err
		},
	}
}

func listFormats() string {
	var list strings.Builder
	row := func(name string, l pixfmt.Layout, note string) {
		fmt.Fprintf(&list, "  %-16s %v%s\n", name, l, note)
	}
	list.WriteString("Profiles\n")
	for _, profile := range pixfmt.Profiles() {
		l, _ := profile.Layout()
		row(string(profile), l, "")
	}
	list.WriteString("\nQuickTime types (--codec, for .mov)\n")
	for _, form := range entry.QuickTimeForms() {
		row(form.Type.String(), form.Layout, "")
	}
	list.WriteString("\nFFmpeg pixel formats\n")
	for _, f := range pixfmt.PixelFormats() {
		row(f.Name, f.Layout, formatNote(f))
	}
	return list.String()
}

// formatNote says what a pixel format is beyond its layout.
func formatNote(f pixfmt.PixelFormat) string {
	switch {
	case f.ChromaReplicated:
		return "  (chroma replicated)"
	case !f.Direct:
		return "  (rearranged)"
	case f.FullRange:
		return "  (full range)"
	case f.XYZ:
		return "  (XYZ primaries)"
	case f.Layout.Has(pixfmt.FilterArray):
		return "  (with cpat)"
	case f.Layout.Has(pixfmt.Palette):
		return "  (with cpal)"
	default:
		return ""
	}
}

// newManual is for packaging.
func newManual() *cobra.Command {
	return &cobra.Command{
		Use:    "man FOLDER",
		Short:  "Write the manual pages",
		Hidden: true,
		Args:   takes("FOLDER"),
		RunE: func(command *cobra.Command, args []string) error {
			command.Root().DisableAutoGenTag = true
			return doc.GenManTree(command.Root(), &doc.GenManHeader{Section: "1", Source: "uncv " + version}, args[0])
		},
	}
}
