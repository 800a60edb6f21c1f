package box

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// Report holds what all the nodes of a file share.
type Report struct {
	Limits   media.Limits
	Warnings []media.Warning
	Findings []media.Finding
}

// mostRemarks keeps a file with a fault in every box from drowning its reader.
const mostRemarks = 1000

func (r *Report) warn(w media.Warning) {
	if len(r.Warnings) < mostRemarks && !slices.Contains(r.Warnings, w) {
		r.Warnings = append(r.Warnings, w)
	}
}

func (r *Report) record(f media.Finding) {
	if len(r.Findings) < mostRemarks && !slices.Contains(r.Findings, f) {
		r.Findings = append(r.Findings, f)
	}
}

// Note tells the user of an assumption or a repair.
func (n Node) Note(format string, args ...any) {
	n.report.warn(media.Warning{Message: fmt.Sprintf(format, args...)})
}

// Loss tells the user that something in the file is not carried.
func (n Node) Loss(format string, args ...any) {
	n.report.warn(media.Warning{Loss: true, Message: fmt.Sprintf(format, args...)})
}

// Finding returns a finding placed at the box.
func (n Node) Finding(r rule.Rule, format string, args ...any) media.Finding {
	return media.Finding{
		Advice:  r.Advice,
		Rule:    r.Name,
		Source:  r.Source,
		Path:    n.Path(),
		Offset:  n.Start,
		Message: fmt.Sprintf(format, args...),
	}
}

// Breaks records a finding for the conformance checker.
func (n Node) Breaks(r rule.Rule, format string, args ...any) {
	if n.Err() != nil {
		// Reading gives zeros after an error, and those say nothing of the file.
		return
	}
	n.report.record(n.Finding(r, format, args...))
}

// Repairs records a finding that the user also hears of, since reading works around it.
func (n Node) Repairs(r rule.Rule, format string, args ...any) {
	n.Breaks(r, format, args...)
	n.Note(format, args...)
}
