/**
 * A binary tree for each zone, and no free lists. A node stands for an aligned block and its children for the two
 * halves; a subtree with nothing free is left out. Each node has a bit mask of the orders of the free blocks within
 * it. An allocation reads the smallest order that fits from the root's mask and follows that bit down to the lowest
 * such block. A free walks down to the block's place and merges free siblings on the way back up. A map of the
 * allocated blocks catches bad frees.
 */
import {
  BUG,
  machine,
  MAX_PAGE_ORDER,
  type Order,
  PAGE_SIZE,
  type Pfn,
  pfnToPage,
  type ZoneType,
} from 'kmemlab/kernel';

interface TreeNode {
  /** Bit n is set if a free block of order n lies within. A free block is a leaf with just its own order's bit. */
  orders: number;
  /** The lower half, then the upper. */
  readonly halves: [TreeNode | null, TreeNode | null];
}

interface Tree {
  root: TreeNode | null;
  /** The root stands for the smallest aligned block that covers the zone. */
  readonly rootPfn: Pfn;
  readonly rootOrder: Order;
  /** How many free blocks there are of each order. */
  readonly counts: number[];
}

/** Indexed by zone. */
const trees: Tree[] = [];
for (const { type, startPfn, endPfn } of machine.zones) {
  const rootOrder = 32 - Math.clz32(startPfn ^ Math.max(startPfn, endPfn - 1));
  const rootPfn = (startPfn >> rootOrder) << rootOrder;
  trees[type] = { root: null, rootPfn, rootOrder, counts: new Array<number>(MAX_PAGE_ORDER + 1).fill(0) };
}

/** The order of each allocated block, by its first frame. */
const allocated = new Map<Pfn, Order>();

function ordersIn(node: TreeNode | null): number {
  return node === null ? 0 : node.orders;
}

function newFreeBlock(tree: Tree, order: Order): TreeNode {
  tree.counts[order]++;
  return { orders: 1 << order, halves: [null, null] };
}

/** Adds a free block under a node of order `level`, and returns what takes that node's place. */
function insert(tree: Tree, node: TreeNode | null, level: Order, pfn: Pfn, order: Order): TreeNode {
  if (level === order) return newFreeBlock(tree, order);
  node ??= { orders: 0, halves: [null, null] };
  const half = level - 1;
  const side = (pfn >> half) & 1;
  node.halves[side] = insert(tree, node.halves[side], half, pfn, order);
  const lower = ordersIn(node.halves[0]);
  const upper = ordersIn(node.halves[1]);
  if (level <= MAX_PAGE_ORDER && lower === 1 << half && upper === 1 << half) {
    tree.counts[half] -= 2;
    return newFreeBlock(tree, level);
  }
  node.orders = lower | upper;
  return node;
}

/** Cuts a block out of the free memory under a node of order `level`, and returns what takes that node's place. */
function remove(tree: Tree, node: TreeNode | null, level: Order, pfn: Pfn, order: Order): TreeNode | null {
  if (node === null) return null;
  const whole = node.orders === 1 << level;
  if (whole) tree.counts[level]--;
  if (level === order) return null;
  const half = level - 1;
  if (whole) {
    node.halves[0] = newFreeBlock(tree, half);
    node.halves[1] = newFreeBlock(tree, half);
  }
  const side = (pfn >> half) & 1;
  node.halves[side] = remove(tree, node.halves[side], half, pfn, order);
  node.orders = ordersIn(node.halves[0]) | ordersIn(node.halves[1]);
  return node.orders === 0 ? null : node;
}

/** The first frame of the lowest free block of exactly this order. The tree must hold one. */
function lowestFree(tree: Tree, order: Order): Pfn {
  let pfn = tree.rootPfn;
  let node = tree.root;
  for (let half = tree.rootOrder - 1; node !== null && half >= order; half--) {
    const side = (ordersIn(node.halves[0]) & (1 << order)) !== 0 ? 0 : 1;
    pfn += side << half;
    node = node.halves[side];
  }
  return pfn;
}

function release(zone: ZoneType, pfn: Pfn, order: Order): void {
  const tree = trees[zone];
  tree.root = insert(tree, tree.root, tree.rootOrder, pfn, order);
}

export function orderForSize(bytes: number): Order {
  let order = 0;
  while (PAGE_SIZE * 2 ** order < bytes) order++;
  return order;
}

export function buddyOf(pfn: Pfn, order: Order): Pfn {
  return pfn ^ (1 << order);
}

export function mergedPfn(pfn: Pfn, order: Order): Pfn {
  return Math.min(pfn, buddyOf(pfn, order));
}

export function addFreeRange(zone: ZoneType, start: Pfn, end: Pfn): void {
  let pfn = start;
  while (pfn < end) {
    let order = MAX_PAGE_ORDER;
    while (pfn % (1 << order) !== 0 || pfn + (1 << order) > end) order--;
    release(zone, pfn, order);
    pfn += 1 << order;
  }
}

export function freeBlockCounts(zone: ZoneType): number[] {
  return [...trees[zone].counts];
}

export function allocBlock(zone: ZoneType, order: Order): Pfn | null {
  const tree = trees[zone];
  for (let found = order; found <= MAX_PAGE_ORDER; found++) {
    if ((ordersIn(tree.root) & (1 << found)) === 0) continue;
    const pfn = lowestFree(tree, found);
    tree.root = remove(tree, tree.root, tree.rootOrder, pfn, order);
    allocated.set(pfn, order);
    return pfn;
  }
  return null;
}

export function freeBlock(pfn: Pfn, order: Order): void {
  if (allocated.get(pfn) !== order) BUG(`no allocated block of order ${order} starts at frame ${pfn}`);
  allocated.delete(pfn);
  release(pfnToPage(pfn).zone, pfn, order);
}
