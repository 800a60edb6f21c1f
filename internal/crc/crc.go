// Package crc is the CRC-32 of MPEG-2 and NUT, which takes each byte's top bit first.
// Package hash/crc32 takes bits in the other order.
package crc

// Sum returns that of some bytes. The formats differ only in the value that they start from.
func Sum(start uint32, data []byte) uint32 {
	const polynomial = 0x04C11DB7
	sum := start
	for _, b := range data {
		sum ^= uint32(b) << 24
		for range 8 {
			carry := sum >> 31
			sum = (sum << 1) ^ (carry * polynomial)
		}
	}
	return sum
}
