- name: Takes the end of a range as included
  rule: freelist/boot
  edits:
    - find: release(start, end - start);
      replace: release(start, end - start + 1);

- name: Counts fragments where it should count frames
  rule: freelist/boot
  edits:
    - find: sum + count
      replace: sum + 1

- name: Reports the last index as the number of fragments
  rule: freelist/boot
  edits:
    - find: return fragments.length;
      replace: return Math.max(0, fragments.length - 1);

- name: Takes the last fragment for the largest
  rule: freelist/boot
  edits:
    - find: Math.max(largest, count)
      replace: count

- name: Answers minus infinity for the largest of no fragments
  rule: code/return-type
  edits:
    - find: fragments.reduce((largest, { count }) => Math.max(largest, count), 0)
      replace: Math.max(...fragments.map(({ count }) => count))

- name: Shrinks a fragment without moving its start
  rule: freelist/run-is-free
  edits:
    - find: fragment.start += count;
      replace: ''

- name: Aligns a run inside its fragment and leaves two pieces
  rule: freelist/cut-at-an-end
  edits:
    - find: const pfn = fragment.start;
      replace: |
        const skip = (count - (fragment.start % count)) % count;
        if (skip > 0 && skip + count < fragment.count) {
          fragments.splice(index, 0, { start: fragment.start, count: skip });
          fragment.start += skip;
          fragment.count -= skip;
        }
        const pfn = fragment.start;

- name: Passes over a fragment that fits exactly
  rule: freelist/fail-only-when-no-fit
  edits:
    - find: fragment.count >= count
      replace: fragment.count > count

- name: Reads frame 0 as no fit
  rule: freelist/fail-only-when-no-fit
  edits:
    - find: const pfn = fragment.start;
      replace: |
        const pfn = fragment.start;
        if (!pfn) return null;

- name: Answers undefined when nothing fits
  rule: code/return-type
  edits:
    - find: if (index < 0) return null;
      replace: if (index < 0) return;

- name: Keeps an empty fragment in the list
  rule: freelist/split-keeps-rest
  edits:
    - find: if (fragment.count === 0) fragments.splice(index, 1);
      replace: ''

- name: Frees only the first frame of a run
  rule: freelist/free-returns
  edits:
    - find: release(pfn, count);
      replace: release(pfn, 1);

- name: Joins only with the fragment above
  rule: freelist/coalesces
  edits:
    - find: joinWithNext(index - 1);
      replace: ''

- name: Joins below first, so the index for the join above is stale
  rule: freelist/coalesces
  edits:
    - find: joinWithNext(index); joinWithNext(index - 1);
      replace: |
        joinWithNext(index - 1);
        joinWithNext(index);

- name: Joins across a gap of one frame
  rule: freelist/coalesces
  edits:
    - find: lower.start + lower.count !== upper.start
      replace: lower.start + lower.count + 1 < upper.start

- name: Trusts the length that a run is freed with
  rule: freelist/bad-free
  edits:
    - find: allocated.get(pfn) !== count
      replace: '!allocated.has(pfn)'

- name: Keeps the record of a freed run, so a second free passes
  rule: freelist/bad-free
  edits:
    - find: allocated.delete(pfn);
      replace: ''

- name: Records the owner of every frame
  rule: code/growth
  edits:
    - find: allocated.set(pfn, count);
      replace: 'for (let i = 0; i < count; i++) allocated.set(pfn + i, i === 0 ? count : -1);'
    - find: allocated.delete(pfn);
      replace: for (let i = 0; i < count; i++) allocated.delete(pfn + i);
