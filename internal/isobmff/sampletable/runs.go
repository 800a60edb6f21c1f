package sampletable

import (
	"iter"
	"math"
	"sort"
)

// runs is a value per sample, stored once for each stretch that shares it.
type runs struct {
	list []run
	// count is the samples covered. Later ones have the value zero.
	count int64
}

type run struct {
	// first is the sample at which the run starts. It lasts until the next one does.
	first int64
	value int64
	// sum is the total of the values of all earlier samples.
	sum int64
}

// extend gives a value to the next count samples.
func (r *runs) extend(value, count int64) {
	if count <= 0 {
		return
	}
	if len(r.list) == 0 || r.list[len(r.list)-1].value != value {
		r.list = append(r.list, run{r.count, value, r.total()})
	}
	r.count += count
}

// set is extend from sample first on, which must not be covered yet.
func (r *runs) set(first, value, count int64) {
	r.extend(0, first-r.count)
	r.extend(value, count)
}

// truncate forgets the samples from n on.
func (r *runs) truncate(n int64) {
	r.count = min(r.count, n)
	for len(r.list) > 0 && r.list[len(r.list)-1].first >= r.count {
		r.list = r.list[:len(r.list)-1]
	}
}

// total returns the sum of every sample's value.
func (r *runs) total() int64 {
	if len(r.list) == 0 {
		return 0
	}
	last := r.list[len(r.list)-1]
	return last.sum + (r.count-last.first)*last.value
}

// at returns sample n's value, the sum of those before it, and where its run ends.
func (r *runs) at(n int64) (value, sum, end int64) {
	if n >= r.count {
		return 0, r.total(), math.MaxInt64
	}
	i := sort.Search(len(r.list), func(i int) bool { return r.list[i].first > n }) - 1
	found := r.list[i]
	return found.value, found.sum + (n-found.first)*found.value, r.end(i)
}

// valueAt returns sample n's value.
func (r *runs) valueAt(n int64) int64 {
	value, _, _ := r.at(n)
	return value
}

// sumBefore returns the total of the values of the samples before n.
func (r *runs) sumBefore(n int64) int64 {
	_, sum, _ := r.at(n)
	return sum
}

// end returns the sample that follows run i.
func (r *runs) end(i int) int64 {
	if i+1 < len(r.list) {
		return r.list[i+1].first
	}
	return r.count
}

// reaching returns the sample whose span of the running total holds sum, or the count.
func (r *runs) reaching(sum int64) int64 {
	if sum >= r.total() {
		return r.count
	}
	next := sort.Search(len(r.list), func(i int) bool { return r.list[i].sum > sum })
	found := r.list[max(next-1, 0)]
	return found.first + max(sum-found.sum, 0)/max(found.value, 1)
}

// all yields each run's value and length.
func (r *runs) all() iter.Seq2[int64, int64] {
	return func(yield func(int64, int64) bool) {
		for i, each := range r.list {
			if !yield(each.value, r.end(i)-each.first) {
				return
			}
		}
	}
}

// values yields each sample's value.
func (r *runs) values() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for value, count := range r.all() {
			for range count {
				if !yield(value) {
					return
				}
			}
		}
	}
}

// uniform returns the value that every sample has, if they all have one.
func (r *runs) uniform() (int64, bool) {
	if len(r.list) == 1 {
		return r.list[0].value, true
	}
	return 0, len(r.list) == 0
}

func (r *runs) allZero() bool {
	value, uniform := r.uniform()
	return uniform && value == 0
}

func (r *runs) reset() {
	r.list = r.list[:0]
	r.count = 0
}

// These bounds keep sums of sizes and durations far from overflow.
const (
	mostSamples = 1 << 40
	largestSum  = 1 << 60
)

// canTake reports whether count more samples of a value stay within the bounds.
func (r *runs) canTake(value, count int64) bool {
	if r.count+count > mostSamples {
		return false
	}
	return value <= 0 || count <= (largestSum-r.total())/value
}
