package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uncv-go/uncv/internal/serve"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

const loopback = "127.0.0.1"

// serveFlags say where to listen and what to show.
type serveFlags struct {
	listen string
	view   transcode.ViewOptions
}

func newServe(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "serve [flags] FILE...",
		Short: "Serve files to any player, over HTTP",
		Long: `Print a URL for each file, one on a line, and serve them until interrupted. A player that opens
one gets a seekable Matroska file with the exact values, which is worked out as it is read.
Only this computer can connect, unless --listen says otherwise.`,
		Example: "  uncv-transcode serve master.mp4",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("expected at least one FILE")
			}
			return nil
		},
	}
	f := &serveFlags{}
	flags := command.Flags()
	flags.StringVar(&f.listen, "listen", "",
		"listen at this `ADDRESS`: a port, HOST:PORT, or 0.0.0.0:PORT for all (default loopback, any free port)")
	flags.BoolVar(&f.view.IgnoreEdits, "ignore-edits", false, "show all that is stored, not what the edit lists show")
	addPartFlags(flags, &f.view.Region, &f.view.Components, &f.view.Crop)
	flags.BoolVar(&f.view.Stored, "stored", false, "show the stored values, never a rendered picture")
	flags.BoolVar(&f.view.Strict, "strict", false, "refuse a file that cannot be shown exactly")
	reading := newInputFlags().addChoosing(command).addOpening(command)
	command.RunE = reading.action(c, func(ctx context.Context, files []argument, input transcode.Input) error {
		f.view.Limits = input.Limits
		f.view.AllowExternal = input.AllowExternal
		f.view.Track = input.Track
		f.view.Item = input.Item
		f.view.Threads = input.Threads
		return f.serve(ctx, c, files)
	})
	return command
}

func (f *serveFlags) serve(ctx context.Context, c console, files []argument) error {
	address, err := listenAddress(f.listen)
	if err != nil {
		return err
	}
	server := serve.New(func(err error) { c.say("%s: %v", name, err) })
	var served []string
	for _, file := range files {
		options := f.view
		options.Warn = func(w media.Warning) { c.say("warning: %s: %s", file.name, w.Message) }
		view, err := file.view(ctx, options)
		if err != nil {
			return err
		}
		defer func() { _ = view.Close() }() // nothing was written
		served = append(served, server.Add(servedName(file.name, view), view))
	}

	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // the server may have done so
	host := announce(c, listener.Addr())
	for _, path := range served {
		if err := c.result("http://%s%s", host, path); err != nil {
			return err
		}
	}
	return server.Run(ctx, listener)
}

// listenAddress fills in what the flag leaves out. Only an address that is spelled out is not loopback.
func listenAddress(flag string) (string, error) {
	flag = strings.TrimSpace(flag)
	host, port, err := net.SplitHostPort(flag)
	if err != nil {
		// It is a port alone, a host alone, or nothing.
		host = strings.Trim(flag, "[]")
		port = ""
		if strings.Trim(flag, "0123456789") == "" {
			host = ""
			port = flag
		}
	}
	port = cmp.Or(port, "0")
	isBadHost := strings.ContainsAny(host, "/ ") || strings.Contains(host, ":") && net.ParseIP(host) == nil
	if _, err := strconv.ParseUint(port, 10, 16); err != nil || isBadHost {
		return "", fmt.Errorf("%w: --listen takes a port up to 65535 or HOST:PORT, not %q", transcode.ErrOptions, flag)
	}
	return net.JoinHostPort(cmp.Or(host, loopback), port), nil
}

// announce warns of an address that other computers can reach, and returns it as a URL has it.
func announce(c console, address net.Addr) string {
	at, isTCP := address.(*net.TCPAddr)
	if !isTCP || at.IP.IsLoopback() {
		return address.String()
	}
	c.say("warning: other computers can connect; nothing is encrypted, and whoever sees a URL can read its file")
	if host, err := os.Hostname(); err == nil && at.IP.IsUnspecified() {
		return net.JoinHostPort(host, strconv.Itoa(at.Port))
	}
	return address.String()
}

// servedName gives a file the extension of its view, because some players go by that.
func servedName(path string, view *transcode.View) string {
	extension := ".mkv"
	if strings.HasSuffix(view.ContentType(), "nut") {
		extension = ".nut"
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + extension
}
