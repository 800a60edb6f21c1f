package main

import (
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// jobResult is what a conversion prints as JSON.
type jobResult struct {
	Input    string `json:"input"`
	Output   string `json:"output"`
	Status   string `json:"status"`
	Frames   int64  `json:"frames"`
	Verified bool   `json:"verified"`
	// Verification is set if the output is verified.
	Verification *coverage      `json:"verification,omitempty"`
	Account      []accountEntry `json:"account"`
	Warnings     []warning      `json:"warnings"`
	Error        string         `json:"error,omitempty"`
}

type accountEntry struct {
	Kind     string         `json:"kind"`
	Track    media.TrackID  `json:"track"`
	Item     media.ItemID   `json:"item,omitempty"`
	Name     string         `json:"name"`
	Words    string         `json:"words"`
	Value    string         `json:"value,omitempty"`
	Fate     transcode.Fate `json:"fate"`
	Warnings []warning      `json:"warnings"`
}

type warning struct {
	Loss    bool   `json:"loss"`
	Message string `json:"message"`
}

func newJobResult(input, output string, done transcode.Progress, report transcode.Report, failure error) jobResult {
	result := jobResult{
		Input:    input,
		Output:   output,
		Status:   "done",
		Frames:   done.Frames,
		Verified: report.Verified != nil,
		Account:  []accountEntry{},
		Warnings: newWarnings(report.Warnings),
	}
	if report.Verified != nil {
		result.Verification = new(newCoverage(*report.Verified))
	}
	if failure != nil {
		result.Status = "failed"
		result.Error = failure.Error()
	}
	for _, e := range report.Account {
		result.Account = append(result.Account, accountEntry{
			Kind:     e.Kind,
			Track:    e.Track,
			Item:     e.Item,
			Name:     e.Name,
			Words:    e.Words,
			Value:    e.Value,
			Fate:     e.Fate,
			Warnings: newWarnings(e.Warnings),
		})
	}
	return result
}

// newWarnings never returns nil, so that the JSON always has a list.
func newWarnings(warnings []media.Warning) []warning {
	list := []warning{}
	for _, w := range warnings {
		list = append(list, warning{Loss: w.Loss, Message: w.Message})
	}
	return list
}
