/**
 * QuickJS picks a Map's or a Set's bucket from the low bits of a hash in which small integers differ only
 * in the high bits. A Set of frame numbers is then one long chain, and a student who chose the right data
 * structure would fail the efficiency part. This stirs the hash before it is used.
 */

/** How the hash function of the pinned binary ends. A test fails if another version needs another mend. */
const ENDING = Buffer.from('41c78ca28e066c20002802a002200373730b', 'hex');

// i32.const 0x9e3779b1, i32.mul, i32.const 16, i32.rotl
const STIR = [0x41, 0xb1, 0xf3, 0xdd, 0xf1, 0x79, 0x6c, 0x41, 0x10, 0x77];
const END = 0x0b;

/** Takes the body of any function of the binary, and changes only the one. */
export function mendHash(body: Uint8Array): Uint8Array {
  if (!ENDING.equals(body.subarray(-ENDING.length))) return body;
  return Buffer.concat([body.subarray(0, -1), Uint8Array.of(...STIR, ...STIR, END)]);
}
