/** The numbers that the checks carry, each with its source. */

/** Giele et al., hep-ph/0204316, variable flavours at μF² = 10⁴ GeV²: the order, x, x g, x u_v and x (b + b̄). */
export const LES_HOUCHES = [
  ['lo', 1e-5, 252.82, 0.0019006, 10.037],
  ['lo', 0.01, 7.7728, 0.2208, 0.38106],
  ['lo', 0.5, 0.0074719, 0.13284, 0.00013522],
  ['nlo', 1e-5, 227.53, 0.0027419, 12.892],
  ['nlo', 0.01, 7.7491, 0.23128, 0.43894],
  ['nlo', 0.5, 0.0077265, 0.1213, 0.00010021],
] as const;

/**
 * The input of Jadach & Skrzypek, Comput. Phys. Commun. 175 (2006) 511, eq. 75, with three flavours and
 * α_s = 2π/(9 ln(μ/0.245748338 GeV)).
 */
export const JADACH_CARD = `BLOCK QCD
  order lo
  flavours 3
  alpha_s ${(2 * Math.PI) / (9 * Math.log(1 / 0.245748338))} 1
BLOCK INPUT
  scale 1
  term g 1.9083594473 -0.2 5
  term u 0.3366724608 -0.2 7
  term u 2.1875 0.5 3
  term d~ 0.3366724608 -0.2 7
  term d~ 1.23046875 0.5 4
`;

/** For that card at 100 GeV, by Mellin inversion: x, x g and x u from pure bremsstrahlung. */
export const BREMSSTRAHLUNG = [
  [0.1, 0.4874022, 0.5316039],
  [0.3, 0.027001, 0.1951502],
] as const;

/** The same way, from one gluon at x = 1: x, x g and x d. */
export const FROM_ONE_GLUON = [
  [0.001, 16.44814, 0.4039436],
  [0.03, 3.079374, 0.1024474],
  [0.3, 0.7138346, 0.03941501],
  [0.8, 0.2605146, 0.01496866],
] as const;

/**
 * The momentum of gluons and of up quarks with kT below 1, 5 and 20 GeV, at 100 GeV, for the input of the card "markov".
 * From the evolution equation in moment and impact-parameter space, by Runge–Kutta; good to 1e-4.
 */
export const MOMENTUM_BELOW_KT = {
  'LO-ang': { g: [0.03266, 0.161328, 0.338115], u: [0.113312, 0.198223, 0.240405] },
  'NLO-ang': { g: [0.028587, 0.157898, 0.340065], u: [0.095837, 0.179325, 0.221948] },
  'LO-pt3': { g: [0.000225, 0.004477, 0.045982], u: [0.007393, 0.029991, 0.09136] },
  'LO-ang-qt': { g: [0.013536, 0.124932, 0.316706], u: [0.06275, 0.169602, 0.222201] },
  'LO-ang-qt-dyn': { g: [0.01724, 0.132664, 0.330657], u: [0.08243, 0.184743, 0.24016] },
} as const;
