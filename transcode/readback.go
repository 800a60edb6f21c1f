package transcode

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/compare"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// writeAndReview writes a file, and lets the sink see in its headers what was really kept.
func (p *pass) writeAndReview(to sink.Place) error {
	to.Wrap = p.job.wrapOutput
	if err := p.write(to); err != nil {
		return err
	}
	how := p.sink.ReadBack()
	if how.Review == nil || to.Reopen == nil {
		return p.stopped()
	}
	// An output that cannot be read, such as a playlist, is reviewed as keeping nothing.
	var headers *source.Source
	if written, err := to.Reopen(); err == nil {
		defer written.Close()
		headers, _ = p.readOutput(written, p.reviewRequest())
		defer headers.Close()
	}
	if p.firstFrameOnly {
		// What a trial cannot see is left for the real output to show.
		how.ReviewUnseen = nil
	}
	if p.job.ctx.Err() == nil {
		how.ReviewAt(to, headers)
	}
	return p.stopped()
}

// reviewRequest asks for the output's headers, in the form in which the input was read.
func (p *pass) reviewRequest() source.Request {
	request := p.job.options.request(p.job.format.Traits())
	// Other tracks are only described once their first samples have been read.
	if len(p.timeline.Streams) == 1 {
		request.Extent = source.HeadersOnly
	}
	// Only a decoder can tell the speakers of coded sound.
	if request.Sound == source.SoundCoded {
		request.Sound = source.SoundDecoded
	}
	return request
}

// readOutput reads the headers of the finished output, which does not have its name yet.
func (p *pass) readOutput(written *source.Input, request source.Request) (*source.Source, error) {
	how := p.sink.ReadBack()
	options := p.job.options.forSource()
	// What chose a part of the input says nothing of the output.
	options.Track = 0
	options.Item = 0
	options.Headerless = how.Headerless
	options.HeaderlessOffset = 0
	options.OpenExternal = how.OpenExternal
	if how.HasOwnRate {
		options.Rate = media.Rational{}
	}
	src, err := source.New(p.job.ctx, written, options, request, account.Unheard())
	if err != nil {
		return nil, err
	}
	src.Name = p.job.to.Name
	// Image files have at most a rate, and their sink has looked for that.
	if src.ImageFile != nil {
		src.Main.Timeless = true
	}
	return src, nil
}

// verify compares the output with the part of the input that was asked for.
// What the account has as lost is no difference.
func (p *pass) verify(output sink.Place) (Comparison, error) {
	result, err := p.compareWith(output)
	if err := cmp.Or(p.job.ctx.Err(), err); err != nil {
		return Comparison{}, p.job.unverified(publicDifference(err))
	}
	if p.job.options.selects() {
		result.NotCompared = append(result.NotCompared, "what the job did not select")
	}
	return publicComparison(result), nil
}

func (j *job) unverified(why error) error {
	return fault.Named(fmt.Errorf("%s: not written, because verifying it failed: %w", j.to.Name, why))
}

// explainAlteration turns the account's refusal to alter values into the difference
// that verifying would have found. Any other error stays as it is.
func (p *pass) explainAlteration(err error) error {
	altered, isAltered := errors.AsType[*account.AlteredError](err)
	if !isAltered {
		return err
	}
	d := &Difference{Kind: DifferentPicture, Frame: -1, Message: "the job alters values: " + altered.Message}
	for _, stream := range p.source.Streams {
		if stream.ID == altered.Track && !stream.IsVideo() {
			d.Kind = DifferentSound
		}
	}
	return p.job.unverified(d)
}

func (p *pass) compareWith(output sink.Place) (none compare.Result, err error) {
	j := p.job
	written, err := output.Reopen()
	if err != nil {
		return none, err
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
		return none, err
	}
	defer sources[0].Close()
	defer sources[1].Close()
	selected, err := timeline.New(sources[0], p.timing)
	if err != nil {
		return none, err
	}
	how := p.sink.ReadBack()
	sides := [2]compare.Side{
		{Timeline: selected, View: how.Expected},
		{Timeline: timeline.Whole(sources[1]), View: how.Written},
	}
	made := compare.Job{Account: p.account, StoredFields: j.options.Relabel.Fields, KeepNumbers: j.options.Stored}
	return compare.Run(j.ctx, sides, made)
}
