package vvc

// This file passes over the coding tools of a sequence parameter set.

// tools are the switches on which the syntax of later ones depends.
type tools struct {
	hasLargeTransforms, skipsTransforms, hasLFNST bool
	weighted, longTerm, interLayer                bool
}

func (r *sequenceReader) skipTools() {
	r.skipPartitioning()
	r.skipTransforms()
	r.skipBits(1) // SAO
	hasALF := r.ReadFlag()
	if hasALF && r.Chroma != Monochrome {
		r.skipBits(1)
	}
	r.skipBits(1) // LMCS
	r.skipReferences()
	r.skipInterPrediction()
	hasACT := r.skipIntraPrediction()
	if r.ReadFlag() {
		// Deblocking adapts to so many intervals of luma.
		r.skipNumbers(1 + 2*(int(r.Read(2))+1))
	}
	r.skipQuantisation(hasACT)
	hasBoundaries := r.ReadFlag()
	if hasBoundaries && r.ReadFlag() {
		r.skipNumbers(r.number()) // vertical
		r.skipNumbers(r.number()) // horizontal
	}
}

func (r *sequenceReader) skipPartitioning() {
	skipTree := func() {
		r.skipNumbers(1)
		if depth := r.number(); depth != 0 {
			r.skipNumbers(2)
		}
	}
	r.skipNumbers(1) // the smallest block
	r.skipBits(1)    // whether pictures may override
	skipTree()       // of intra luma
	if r.Chroma != Monochrome && r.ReadFlag() {
		skipTree() // of intra chroma
	}
	skipTree() // of inter slices
}

func (r *sequenceReader) skipTransforms() {
	r.hasLargeTransforms = r.treeSize > 32 && r.ReadFlag()
	r.skipsTransforms = r.ReadFlag()
	if r.skipsTransforms {
		r.skipNumbers(1)
		r.skipBits(1) // BDPCM
	}
	r.skipFlagged(2) // MTS
	r.hasLFNST = r.ReadFlag()
	if r.Chroma == Monochrome {
		return
	}
	// Cb and Cr have a table of quantisers each, as has their joint coding, unless all share one.
	tables := 2 + r.Read(1)
	if r.ReadFlag() {
		tables = 1
	}
	for range tables {
		r.skipNumbers(1)
		r.skipNumbers(2 * (r.number() + 1))
	}
}

func (r *sequenceReader) skipReferences() {
	r.weighted = r.Read(2) != 0
	r.longTerm = r.ReadFlag()
	r.interLayer = r.hasLayers && r.ReadFlag()
	r.skipBits(1) // sps_idr_rpl_present_flag
	directions := 2 - r.Read(1)
	for range directions {
		for lists := r.number(); lists > 0 && r.ok(); lists-- {
			r.skipReferenceList()
		}
	}
}

// skipReferenceList passes over ref_pic_list_struct.
func (r *sequenceReader) skipReferenceList() {
	entries := r.number()
	countsInHeader := r.longTerm && entries > 0 && r.ReadFlag()
	for i := 0; i < entries && r.ok(); i++ {
		switch {
		case r.interLayer && r.ReadFlag():
			r.skipNumbers(1)
		case !r.longTerm || r.ReadFlag():
			// The distance has a sign unless it is zero, which it can only be with weights.
			mayBeZero := r.weighted && i > 0
			if distance := r.number(); distance > 0 || !mayBeZero {
				r.skipBits(1)
			}
		case !countsInHeader:
			r.skipBits(r.countBits)
		}
	}
}

func (r *sequenceReader) skipInterPrediction() {
	r.skipBits(1)    // wrapping round
	r.skipFlagged(1) // temporal prediction of vectors
	hasAMVR := r.ReadFlag()
	r.skipFlagged(1) // BDOF
	r.skipBits(1)    // SMVD
	r.skipFlagged(1) // DMVR
	r.skipFlagged(1) // MMVD
	mergeCandidates := 6 - r.number()
	r.skipBits(1) // SBT
	if isAffine := r.ReadFlag(); isAffine {
		r.skipNumbers(1)
		r.skipBits(1)
		if hasAMVR {
			r.skipBits(1)
		}
		r.skipFlagged(1) // PROF
	}
	r.skipBits(2) // BCW, CIIP
	hasGPM := mergeCandidates >= 2 && r.ReadFlag()
	if hasGPM && mergeCandidates >= 3 {
		r.skipNumbers(1)
	}
	r.skipNumbers(1) // the level of parallel merging
}

func (r *sequenceReader) skipIntraPrediction() (hasACT bool) {
	r.skipBits(3) // ISP, MRL, MIP
	if r.Chroma != Monochrome {
		r.skipBits(1) // CCLM
	}
	if r.Chroma == Chroma420 {
		r.skipBits(2) // where CCLM takes chroma to be
	}
	hasPalette := r.ReadFlag()
	hasACT = r.Chroma == Chroma444 && !r.hasLargeTransforms && r.ReadFlag()
	if r.skipsTransforms || hasPalette {
		r.skipNumbers(1)
	}
	if copiesBlocks := r.ReadFlag(); copiesBlocks {
		r.skipNumbers(1)
	}
	return hasACT
}

func (r *sequenceReader) skipQuantisation(hasACT bool) {
	hasScalingLists := r.ReadFlag()
	if hasScalingLists && r.hasLFNST {
		r.skipBits(1)
	}
	if hasScalingLists && hasACT {
		r.skipFlagged(1)
	}
	r.skipBits(2) // dependent quantisation, hidden signs
}
