/** Tests that run only with PARTONIC_LONG=1, by a part of their name. */
export const SLOW = [
  'the shipped card (dijet-nlo|dis-dijet-nlo|jet-quenching|many-gluons) runs',
  "'g g > g g g g', 'fixed energy'",
  "'g g > t t~ g g', 'toy pdf'",
  'installed from a git URL',
  'TRENTo$',
  'the virtual of a stable z with a jet',
  'charged-current DIS with two jets do not depend',
  'a sample for several jets gives each',
  'bremsstrahlung by ii.a for g',
  '(tevatron|higgs): rate and pT from the ladders alone',
  'slow:',
];
