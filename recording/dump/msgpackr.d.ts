// msgpackr ships no types for this entry point, which has the same API as its main one.
declare module 'msgpackr/index-no-eval' {
  export { Packr, Unpackr } from 'msgpackr';
}
