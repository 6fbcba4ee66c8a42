/** `kmemlab/kernel`: everything that an exercise can import. */
export * from './bug';
export * from './constants';
export * from './gfp';
export * from './layers';
export { machine, zoneOf, type Machine, type PagingLevel, type Zone } from './machine';
export * from './memory';
export * from './page';
export * from './paging';
export type * from './types';
