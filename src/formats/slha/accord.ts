/**
 * The blocks of the two accords: Skands et al., JHEP 07 (2004) 036, section 3; Allanach et al., Comput. Phys. Commun. 180
 * (2009) 8. A few of MadGraph's parameter cards are here too.
 */

export interface BlockShape {
  /** How many indices an entry has. */
  readonly indices: 0 | 1 | 2 | 3;
  /** The rows and columns of a matrix, where the accord fixes them. */
  readonly size?: readonly [rows: number, columns: number];
  /** Its parameters run, and it has a scale. */
  readonly isRunning?: boolean;
  /** Its rows are orthonormal, with its imaginary part if it has one. */
  readonly isMixing?: boolean;
  readonly isText?: boolean;
}

const mixing = (rows: number, columns = rows): BlockShape => ({ indices: 2, size: [rows, columns], isMixing: true });

const GROUPS: readonly (readonly [names: string, shape: BlockShape])[] = [
  [
    'MODSEL SMINPUTS MINPAR EXTPAR QEXTPAR MASS QNUMBERS VCKMIN UPMNSIN YUKAWA WOLFENSTEIN CKMBLOCK LOOP',
    { indices: 1 },
  ],
  ['SPINFO DCINFO', { indices: 1, isText: true }],
  ['ALPHA', { indices: 0 }],
  ['HMIX GAUGE MSOFT NMSSMRUN RVKAPPA RVD RVSNVEV RVM2LH1', { indices: 1, isRunning: true }],
  ['AU AD AE YU YD YE TU TD TE MSQ2 MSU2 MSD2 MSL2 MSE2', { indices: 2, size: [3, 3], isRunning: true }],
  ['RVLAMLLE RVLAMLQD RVLAMUDD RVTLLE RVTLQD RVTUDD', { indices: 3, isRunning: true }],
  ['UMIX VMIX STOPMIX SBOTMIX STAUMIX', mixing(2)],
  ['VCKM UPMNS SNUMIX SNSMIX SNAMIX NMHMIX', mixing(3)],
  ['NMIX', mixing(4)],
  ['NMAMIX', mixing(2, 3)],
  ['CVHMIX', mixing(3, 4)],
  ['NMNMIX RVUMIX RVVMIX RVHMIX', mixing(5)],
  ['USQMIX DSQMIX SELMIX', mixing(6)],
  ['RVNMIX', mixing(7)],
  ['RVAMIX', mixing(4, 5)],
  ['RVLMIX', mixing(7, 8)],
];
const SHAPES = new Map(GROUPS.flatMap(([names, shape]) => names.split(' ').map((name) => [name, shape] as const)));

/** The prefix IM marks an imaginary part, and the suffix IN an input, which has no scale. */
export function blockShape(name: string): BlockShape | undefined {
  const real = SHAPES.has(name) ? name : name.replace(/^IM/, '');
  const shape = SHAPES.get(real) ?? SHAPES.get(real.replace(/IN$/, ''));
  return (
    shape && { ...shape, isRunning: shape.isRunning && SHAPES.has(real), isMixing: shape.isMixing && SHAPES.has(name) }
  );
}

const SFERMION_MASSES = {
  ...{ mEL: 31, mMuL: 32, mTauL: 33, mER: 34, mMuR: 35, mTauR: 36 },
  ...{ mQ1L: 41, mQ2L: 42, mQ3L: 43, mUR: 44, mCR: 45, mTR: 46, mDR: 47, mSR: 48, mBR: 49 },
} as const;

/** The indices of the one-index blocks, by name. Masses and scales are in GeV. */
export const ENTRY_NAMES = {
  MODSEL: {
    model: 1,
    content: 3,
    rParityViolation: 4,
    cpViolation: 5,
    flavourViolation: 6,
    scaleCount: 11,
    largestScale: 12,
  },
  /** `mbAtMb` is the running MS-bar mass; the lighter quarks' are running masses too. */
  SMINPUTS: {
    inverseAlpha: 1,
    fermiConstant: 2,
    alphaS: 3,
    mZ: 4,
    mbAtMb: 5,
    mTop: 6,
    mTau: 7,
    mNu3: 8,
    mE: 11,
    mNu1: 12,
    mMu: 13,
    mNu2: 14,
    mD: 21,
    mU: 22,
    mS: 23,
    mcAtMc: 24,
  },
  EXTPAR: {
    inputScale: 0,
    m1: 1,
    m2: 2,
    m3: 3,
    aTop: 11,
    aBottom: 12,
    aTau: 13,
    mH1Squared: 21,
    mH2Squared: 22,
    mu: 23,
    mASquared: 24,
    tanBeta: 25,
    mAPole: 26,
    ...SFERMION_MASSES,
    n51: 51,
    n52: 52,
    n53: 53,
  },
  HMIX: { mu: 1, tanBeta: 2, v: 3, mASquared: 4 },
  GAUGE: { gPrime: 1, g: 2, g3: 3 },
  MSOFT: { m1: 1, m2: 2, m3: 3, mH1Squared: 21, mH2Squared: 22, ...SFERMION_MASSES },
  VCKMIN: { lambda: 1, a: 2, rhoBar: 3, etaBar: 4 },
  NMSSMRUN: {
    lambda: 1,
    kappa: 2,
    aLambda: 3,
    aKappa: 4,
    muEffective: 5,
    xiF: 6,
    xiS: 7,
    muPrime: 8,
    mSPrimeSquared: 9,
    mSSquared: 10,
  },
} as const;

/** MINPAR means what MODSEL 1 says. Of any other model only `tanBeta` is known. */
export const MINIMAL_MODELS = new Map<
  number,
  { readonly name: string; readonly entries: Readonly<Record<string, number>> }
>([
  [1, { name: 'mSUGRA', entries: { m0: 1, mHalf: 2, tanBeta: 3, signMu: 4, a0: 5 } }],
  [2, { name: 'mGMSB', entries: { lambda: 1, messengerScale: 2, tanBeta: 3, signMu: 4, n5: 5, cGrav: 6 } }],
  [3, { name: 'mAMSB', entries: { m0: 1, mThreeHalves: 2, tanBeta: 3, signMu: 4 } }],
]);
