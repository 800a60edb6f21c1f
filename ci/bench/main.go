//go:build linux

// Command bench is the measuring part of `make bench`. It prints Markdown.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// bench is where the programs are, and the folder for their files.
type bench struct {
	command, withoutFFmpeg, folder, root string
	rounds                               int
}

func main() {
	var b bench
	flag.StringVar(&b.command, "command", "", "the path of uncv-transcode")
	flag.StringVar(&b.withoutFFmpeg, "without-ffmpeg", "", "the path of its build without FFmpeg")
	flag.StringVar(&b.folder, "folder", "", "an empty folder in a memory file system")
	flag.StringVar(&b.root, "root", "", "a Debian 13 root that sees the folder")
	flag.IntVar(&b.rounds, "rounds", 5, "how often to run each short job")
	flag.Parse()
	log.SetFlags(0)

	version := strings.TrimSpace(b.output("uncv --version"))
	fmt.Printf("%s, %d cores, %s, %s\n", processorName(), runtime.NumCPU(), runtime.Version(), version)
	for _, section := range []struct {
		name string
		run  func()
	}{
		{"jobs", b.jobs},
		{"codecs", b.codecs},
		{"view", b.view},
		{"memory", b.memory},
		{"sizes", b.sizes},
		{"tiff", b.raceGDAL},
		{"huge-tiff", b.hugeTIFF},
		{"kernels", b.kernels},
	} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), section.name) {
			section.run()
			b.remove("*")
		}
	}
}

// processorName returns "" on the architectures where Linux does not say it.
func processorName() string {
	match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(must(os.ReadFile("/proc/cpuinfo")))
	if match == nil {
		return ""
	}
	return string(match[1])
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// prepare turns a line that starts with uncv, ffmpeg, ffmpeg7 or any program into a process.
func (b *bench) prepare(line string) *exec.Cmd {
	words := strings.Fields(line)
	root := ""
	quiet := []string{"/usr/bin/ffmpeg", "-v", "error", "-nostdin"}
	switch words[0] {
	case "uncv":
		words = append([]string{b.command, "--quiet"}, words[1:]...)
	case "ffmpeg":
		words = append(quiet, words[1:]...)
	case "ffmpeg7":
		words = append(quiet, words[1:]...)
		root = b.root
	case "time-libheif":
		words[0] = "/usr/local/bin/time-libheif"
		root = b.root
	}
	process := exec.CommandContext(context.Background(), words[0], words[1:]...)
	process.Dir = b.folder
	if root != "" {
		// The program need not exist outside the root, where exec has looked for it.
		process.Path = words[0]
		process.Err = nil
		process.SysProcAttr = &syscall.SysProcAttr{Chroot: root}
	}
	return process
}

// run returns a process's seconds and its peak resident MiB.
func (b *bench) run(line string, stdout io.Writer) (seconds, resident float64) {
	var complaints strings.Builder
	process := b.prepare(line)
	process.Stdout = stdout
	process.Stderr = &complaints
	start := time.Now()
	if err := process.Run(); err != nil {
		log.Fatalf("%s: %v\n%s", line, err, complaints.String())
	}
	usage, _ := process.ProcessState.SysUsage().(*syscall.Rusage)
	return time.Since(start).Seconds(), float64(usage.Maxrss) / 1024
}

func (b *bench) output(line string) string {
	var out strings.Builder
	b.run(line, &out)
	return out.String()
}

func (b *bench) remove(pattern string) {
	for _, path := range must(filepath.Glob(filepath.Join(b.folder, pattern))) {
		check(os.Remove(path))
	}
}

// race runs lines in turn, the last first, and returns each one's median seconds.
// The first line's output, whose name starts with "out", is left to be checked.
func (b *bench) race(rounds int, outputSize int64, lines ...string) []float64 {
	times := make([][]float64, len(lines))
	for range rounds {
		for i, line := range slices.Backward(lines) {
			b.remove("out*")
			b.warm(outputSize)
			seconds, _ := b.run(line, nil)
			times[i] = append(times[i], seconds)
		}
	}
	medians := make([]float64, len(lines))
	for i := range times {
		medians[i] = slices.Sorted(slices.Values(times[i]))[rounds/2]
	}
	return medians
}

// warm uses and frees as much memory as an output will take. A virtual machine
// gives idle memory back to its host, and whoever touches it next pays several times over.
func (b *bench) warm(size int64) {
	file := must(os.Create(filepath.Join(b.folder, "out.warm")))
	block := make([]byte, 1<<20)
	for done := int64(0); done < size+size/4; done += int64(len(block)) {
		must(file.Write(block))
	}
	check(file.Close())
	b.remove("out.warm")
}

func (b *bench) size(name string) int64 { return must(os.Stat(filepath.Join(b.folder, name))).Size() }
