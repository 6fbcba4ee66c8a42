import type { Computer } from '../machine/computer';
import type { Use } from '../machine/witness';
import type { PageSource } from './contracts';
import { PageStandIn } from './page-stand-in';

/** The page allocator as one layer has it. The machine's witness learns what that layer uses its pages for. */
export function pagesFor(
  use: Use,
  computer: Computer,
  source: PageSource = new PageStandIn(computer),
): PageSource {
  return {
    allocPages(gfp, order) {
      const pfn = source.allocPages(gfp, order);
      if (pfn !== null) computer.witness?.usedFor(pfn, use);
      return pfn;
    },
    freePages: (pfn, order) => source.freePages(pfn, order),
  };
}
