package transcode

import (
	"fmt"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/compare"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
)

// writeAndReview writes a file, and lets the sink see in its headers what was really kept.
func (p *pass) writeAndReview(path string) error {
	if err := p.write(sink.Place{Path: path, Wrap: p.job.wrapOutput}); err != nil {
		return err
	}
	review := p.sink.ReadBack().Review
	if review == nil {
		return p.stopped()
	}
	// An output that cannot be read, such as a playlist, is reviewed as keeping nothing.
	var headers *source.Source
	if written, err := source.Open(p.job.ctx, path, nil); err == nil {
		defer written.Close()
		headers, _ = p.readOutput(written, source.Request{Extent: source.HeadersOnly, Sound: source.NoSound})
		defer headers.Close()
	}
	review(headers)
	return p.stopped()
}

// readOutput reads the headers of the finished output, which does not have its name yet.
func (p *pass) readOutput(written *source.Input, request source.Request) (*source.Source, error) {
	how := p.sink.ReadBack()
	options := p.job.options.forSource()
	// What chose a part of the input says nothing of the output.
	options.Track = 0
	options.Item = 0
	options.Headerless = how.Headerless
	options.OpenExternal = how.OpenExternal
	src, err := source.New(p.job.ctx, written, options, request, account.Unheard())
	if err == nil {
		src.Name = p.job.outputPath
	}
	return src, err
}

// verify compares the output with the part of the input that was asked for.
// What the account has as lost is no difference.
func (p *pass) verify(path string) error {
	if err := publicDifference(p.compareWith(path)); err != nil {
		return fault.Named(fmt.Errorf("%s: not written, because verifying it failed: %w", p.job.outputPath, err))
	}
	return nil
}

func (p *pass) compareWith(path string) error {
	j := p.job
	written, err := source.Open(j.ctx, path, nil)
	if err != nil {
		return err
	}
	defer written.Close()
	requestWith := func(sound source.SoundForm) source.Request {
		request := j.options.request(j.format.Traits())
		if request.Sound != source.NoSound {
			request.Sound = sound
		}
		return request
	}
	sources, err := compare.Open([2]compare.Opener{
		func(sound source.SoundForm) (*source.Source, error) {
			return j.newSource(j.ctx, j.input, j.options.forSource(), requestWith(sound), account.Unheard())
		},
		func(sound source.SoundForm) (*source.Source, error) { return p.readOutput(written, requestWith(sound)) },
	})
	if err != nil {
		return err
	}
	defer sources[0].Close()
	defer sources[1].Close()
	selected, err := timeline.New(sources[0], p.selection)
	if err != nil {
		return err
	}
	how := p.sink.ReadBack()
	sides := [2]compare.Side{
		{Timeline: selected, View: how.Expected},
		{Timeline: timeline.Whole(sources[1]), View: how.Written},
	}
	made := compare.Job{Account: p.account, StoredFields: j.options.Relabel.Fields, KeepNumbers: j.options.Stored}
	_, err = compare.Run(j.ctx, sides, made)
	return err
}
