package media

import (
	"fmt"
	"math/big"
)

// Rational is a fraction, kept as it was written.
type Rational struct{ Num, Den int64 }

func (r Rational) String() string {
	if r.Den == 1 {
		return fmt.Sprint(r.Num)
	}
	return fmt.Sprintf("%d/%d", r.Num, r.Den)
}

// Float returns the nearest float, or 0 if the denominator is.
func (r Rational) Float() float64 {
	f, _ := r.exact().Float64()
	return f
}

// Reduced returns the fraction in lowest terms.
func (r Rational) Reduced() Rational { return fromExact(r.exact()) }

// Equal reports whether both fractions have the same value.
func (r Rational) Equal(other Rational) bool { return r.exact().Cmp(other.exact()) == 0 }

func (r Rational) exact() *big.Rat {
	if r.Den == 0 {
		return new(big.Rat)
	}
	return big.NewRat(r.Num, r.Den)
}

func fromExact(r *big.Rat) Rational { return Rational{r.Num().Int64(), r.Denom().Int64()} }

// plusHalves returns r + n/2.
func (r Rational) plusHalves(n int) Rational {
	if n == 0 {
		return r
	}
	return fromExact(new(big.Rat).Add(r.exact(), big.NewRat(int64(n), 2)))
}
