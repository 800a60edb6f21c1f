//go:build linux

package main

import (
	"fmt"
	"strings"
)

func table(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(columns...)
	fmt.Printf("|%s\n", strings.Repeat("---|", len(columns)))
}

func row(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func seconds(s float64) string       { return fmt.Sprintf("%.2f s", s) }
func milliseconds(ms float64) string { return fmt.Sprintf("%.1f ms", ms) }
func mebibytes(mib float64) string   { return fmt.Sprintf("%.0f MiB", mib) }

// atLeast shows a ratio and the bound that it should reach. A bound of zero is none.
func atLeast(ratio, bound float64) string { return judged(ratio, "≥", bound, ratio < bound) }

// atMost shows a ratio and the bound that it should keep within. A bound of zero is none.
func atMost(ratio, bound float64) string { return judged(ratio, "≤", bound, ratio > bound) }

func judged(ratio float64, sign string, bound float64, missed bool) string {
	if bound == 0 {
		return fmt.Sprintf("%.2f", ratio)
	}
	verdict := "met"
	if missed {
		verdict = "**missed**"
	}
	return fmt.Sprintf("%.2f (%s %g: %s)", ratio, sign, bound, verdict)
}
