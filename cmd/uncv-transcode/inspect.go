package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/uncv-go/uncv/internal/describe"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

func newInfo(c console) *cobra.Command {
	command := &cobra.Command{
		Use:     "info [flags] FILE",
		Short:   "Show tracks, items, layouts and labels",
		Example: "  uncv-transcode info master.mp4\n  uncv-transcode info --json scan.heif",
		Args:    takes("FILE"),
	}
	asJSON := addJSONFlag(command)
	flags := newInputFlags().addOpening(command)
	command.RunE = flags.action(c, func(ctx context.Context, args []argument, input transcode.Input) error {
		report, err := inspect(ctx, args[0], input, describe.File)
		if err != nil {
			return err
		}
		for _, w := range report.Warnings {
			c.warn(media.Warning{Message: w})
		}
		if *asJSON {
			return cmp.Or(text.WriteJSON(c.stdout, report), report.Err)
		}
		return cmp.Or(report.WriteText(c.stdout), report.Err)
	})
	return command
}

type conformance struct {
	Conforms bool      `json:"conforms"`
	Errors   int       `json:"errors"`
	Advice   int       `json:"advice"`
	Findings []finding `json:"findings"`
}

type finding struct {
	Severity string `json:"severity"`
	Rule     string `json:"rule"`
	Source   string `json:"source"`
	Path     string `json:"path"`
	Offset   int64  `json:"offset"`
	Message  string `json:"message"`
}

func newConformance(findings []media.Finding) conformance {
	c := conformance{Findings: []finding{}}
	for _, f := range findings {
		severity := "error"
		if f.Advice {
			severity = "advice"
			c.Advice++
		} else {
			c.Errors++
		}
		c.Findings = append(c.Findings, finding{severity, f.Rule, f.Source, f.Path, f.Offset, f.Message})
	}
	c.Conforms = c.Errors == 0
	return c
}

func newCheck(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "check [flags] FILE",
		Short: "Check conformance to ISO/IEC 23001-17 and TN2162",
		Long: `Check a file against ISO/IEC 23001-17 and Apple's TN2162. Each finding has its rule and place.
A broken requirement is an error and makes the exit status 1; anything else is advice.
In a transport stream, each VVC video descriptor is checked against its bitstream.`,
		Example: "  uncv-transcode check master.mp4",
		Args:    takes("FILE"),
	}
	asJSON := addJSONFlag(command)
	flags := newInputFlags().addOpening(command)
	command.RunE = flags.action(c, func(ctx context.Context, args []argument, input transcode.Input) error {
		findings, err := inspect(ctx, args[0], input, describe.Check)
		if err != nil {
			return err
		}
		report := newConformance(findings)
		if !report.Conforms {
			err = errReported
		}
		if *asJSON {
			return cmp.Or(text.WriteJSON(c.stdout, report), err)
		}
		return cmp.Or(report.print(c, args[0].name), err)
	})
	return command
}

// print writes a line for each finding, and then the verdict.
func (report conformance) print(c console, path string) error {
	for _, f := range report.Findings {
		err := c.result("%s: %s [%s; %s] in %s at byte %d",
			f.Severity, f.Message, f.Rule, f.Source, cmp.Or(f.Path, "the file"), f.Offset)
		if err != nil {
			return err
		}
	}
	verdict := "conforms"
	if !report.Conforms {
		verdict = "does not conform"
	}
	return c.result("%s: %s (%s, %s of advice)",
		path, verdict, text.Count(report.Errors, "error"), text.Count(report.Advice, "piece"))
}
