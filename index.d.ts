export type * from './lib/generated'
