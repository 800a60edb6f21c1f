package sink

import "github.com/uncv-go/uncv/internal/account"

// ListSpareBits enters in the account that bits outside the pictures' values were
// set and are lost, once the pool has met any. No value changes by that.
func (j Job) ListSpareBits() {
	key := account.Key{Kind: account.Other, Name: "spare bits"}
	if j.Pool.LostSpareBits() && !j.Account.Lost(key) {
		j.Account.Lose(key, account.Dropped,
			"the frames have spare or padding bits set, which are dropped; no value of the picture is in them")
	}
}
