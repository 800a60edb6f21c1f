// Package release has only tests: that what was released keeps working.
package release
