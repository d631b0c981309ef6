/** (ħc)² in pb GeV² (Particle Data Group). */
export const PB_GEV2 = 3.893793721e8;

/** SU(3) colour factors. */
export const CF = 4 / 3;
export const CA = 3;
/** Colours times spins. */
export const GLUON_STATES = 16;
/** New colour tags start above this, as is the custom. */
export const FIRST_TAG = 500;

/** Splits a double into halves whose products are exact: Dekker, Numer. Math. 18 (1971) 224. */
export const SPLITTER = 2 ** 27 + 1;

export const TWO_PI = 2 * Math.PI;
export const EULER_GAMMA = 0.5772156649015329;
export const ZETA2 = Math.PI ** 2 / 6;
export const ZETA3 = 1.2020569031595942;

/** PDG codes that the code refers to by name. */
export const BOTTOM = 5;
export const TOP = 6;
export const GLUON = 21;
export const PHOTON = 22;
export const Z_BOSON = 23;
export const W_BOSON = 24;
export const HIGGS = 25;
export const CHARGED_PION = 211;
export const PROTON = 2212;
/** The codes of nuclei start here. */
export const FIRST_NUCLEUS = 1_000_000_000;
/** d to b, each followed by its antiquark. */
export const LIGHT_QUARKS: readonly number[] = [1, 2, 3, 4, 5].flatMap((id) => [id, -id]);

/** In GeV (Particle Data Group): the scale at which couplings are quoted, whatever a card's Z mass is. */
export const MZ_REFERENCE = 91.1876;
export const PROTON_MASS = 0.93827209;

/** ħc in GeV fm (Particle Data Group). */
export const HBAR_C = 0.1973269804;
export const FM_PER_MM = 1e12;
export const FM2_PER_MB = 0.1;

/** In a term, the sum of the five light quarks and their antiquarks. The PDG leaves 81 to generators. */
export const QUARK_SUM = 81;
