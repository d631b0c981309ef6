/** What follows from the TMDs of the CSS formalism, in momentum space. */
import { range, sum } from '../../core/collections.js';
import { LIGHT_QUARKS, Z_BOSON } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { gaussLegendre } from '../../core/numerics/gauss.js';
import { type HankelResult, hankelTransform } from '../../core/numerics/hankel.js';
import { chargeSquared } from '../evolution/structure-functions.js';
import { USUAL_THRESHOLDS } from '../model/blocks.js';
import { annihilation } from '../model/neutral-current.js';
import { type ModelParameters, massOf } from '../model/parameters.js';
import { isQuark } from '../model/particles.js';
import { type Collinear, type CssParameters, CssScale, type CssTheory, NON_PERTURBATIVE } from './css.js';

export interface CssOptions extends Partial<CssParameters> {
  /** What `loadPdf` gives will do. It must reach down to 1.123/bMax. */
  readonly pdf: Collinear & { alphaS(q: number): number };
  /** z D of the hadron. */
  readonly fragmentation?: Collinear;
  /** The masses of charm and bottom, by default 1.4 and 4.75 GeV. */
  readonly thresholds?: readonly number[];
  /** Whether the coefficient and hard functions have their first order. By default they do. */
  readonly coefficients?: boolean;
  /** Of the transforms. By default 1e-5. */
  readonly tolerance?: number;
}

/** A function of a transverse momentum in GeV. It throws if its transform does not settle. */
export type Spectrum = (momentum: number) => HankelResult;

/** Scales are in GeV, and flavours the PDG codes of quarks. */
export interface Css {
  /** x f(x, kT), in 1/GeV². */
  density(flavour: number, x: number, q: number): Spectrum;
  /** z D(z, pT) in 1/GeV², with the hadron's pT about the quark. */
  fragmentation(flavour: number, z: number, q: number): Spectrum;
  /** W of Kang et al., eq. (5), as a function of qT = pT/z. It gives dσ/(dx dy dz d²qT) by their eq. (1). */
  sidis(x: number, z: number, q: number): Spectrum;
  /** dN/(dz dpT²) in 1/GeV², over the inclusive cross section of leading order: their eq. (38). */
  multiplicity(x: number, z: number, q: number): Spectrum;
}

export const CSS_TOLERANCE = 1e-5;

function cssTheory(options: CssOptions): CssTheory {
  const given = Object.entries(NON_PERTURBATIVE).map(([key, usual]) => [
    key,
    options[key as keyof CssParameters] ?? usual,
  ]);
  const parameters = Object.fromEntries(given) as CssParameters;
  if (
    !(Object.values(parameters).every((value) => value >= 0 && value < Infinity) && parameters.bMax * parameters.q0 > 0)
  )
    throw new InputError('bMax and q0 must be positive, and gQ, gH and g2 not negative.');
  const { pdf, thresholds = USUAL_THRESHOLDS, coefficients = true } = options;
  return { ...parameters, alphaS: (q) => pdf.alphaS(q), thresholds, coefficients };
}

const scaled =
  (spectrum: Spectrum, factor: number, stretch = 1): Spectrum =>
  (momentum) => {
    const { value, error, nodes } = spectrum(momentum / stretch);
    return { value: factor * value, error: factor * error, nodes };
  };

function fraction(name: string, value: number): number {
  if (value > 0 && value < 1) return value;
  throw new InputError(`${name} = ${value} must lie between 0 and 1.`);
}

export function createCss(options: CssOptions): Css {
  const [theory, { pdf, tolerance = CSS_TOLERANCE }] = [cssTheory(options), options];
  const transformed = (w: (b: number) => number): Spectrum => hankelTransform(w, { tolerance }).settled;
  const ofHadron = (): Collinear => {
    if (options.fragmentation) return options.fragmentation;
    throw new InputError('this needs fragmentation functions.');
  };
  const single = (
    kind: 'density' | 'fragmentation',
    from: Collinear,
    id: number,
    x: number,
    q: number,
    width: number,
  ): Spectrum => {
    if (!isQuark(id)) throw new InputError(`${id} is no quark. The gluon has no TMD here.`);
    const scale = new CssScale(theory, q);
    return transformed(scale.evolved(scale.matched(kind, from, [id], x)[0], 1, width));
  };
  const sidis: Css['sidis'] = (x, z, q) => {
    const scale = new CssScale(theory, q);
    const partons = scale.matched('density', pdf, LIGHT_QUARKS, fraction('x', x));
    const hadrons = scale.matched('fragmentation', ofHadron(), LIGHT_QUARKS, fraction('z', z));
    const values = scale.scales.map((_, k) =>
      sum(LIGHT_QUARKS.map((id, f) => chargeSquared(id) * partons[f][k] * hadrons[f][k])),
    );
    return scaled(
      transformed(scale.evolved(values, 2, theory.gQ + theory.gH / (z * z))),
      scale.hard('spacelike') / (x * z),
    );
  };
  return {
    density: (flavour, x, q) => single('density', pdf, flavour, fraction('x', x), q, theory.gQ),
    fragmentation: (flavour, z, q) =>
      scaled(single('fragmentation', ofHadron(), flavour, fraction('z', z), q, theory.gH / (z * z)), 1 / (z * z), z),
    sidis,
    multiplicity: (x, z, q) =>
      scaled(
        sidis(x, z, q),
        (Math.PI * x) / (z * z * sum(LIGHT_QUARKS.map((id) => chargeSquared(id) * pdf.xf(id, x, q)))),
        z,
      ),
  };
}

export interface LeptonPairs {
  readonly sqrtS: number;
  /** The window of their mass, in GeV. */
  readonly mass: readonly [number, number];
  /** The second hadron is the antiparticle of the first. */
  readonly antiparticle: boolean;
  /** The number of lepton flavours. */
  readonly species: number;
  readonly model: ModelParameters;
}

const [MASS_RULE, RAPIDITY_RULE] = [gaussLegendre(4), gaussLegendre(20)];

/** Nodes in the mass with their weights for ln Q², in panels that narrow towards the Z. */
function massRule({ mass, sqrtS, model }: LeptonPairs): [q: number, weight: number][] {
  const [mz, width] = [massOf(model, Z_BOSON), model.widths[Z_BOSON] ?? 0];
  const [low, high] = [mass[0], Math.min(mass[1], sqrtS)];
  const beside = [0.5, 1.5, 4.5, 13.5].flatMap((widths) => [mz - widths * width, mz + widths * width]);
  const edges = [low, high, mz, ...beside, ...range(30).map((k) => low * 1.8 ** (k + 1))]
    .filter((edge) => edge >= low && edge <= high)
    .sort((a, b) => a - b);
  return edges.slice(1).flatMap((end, k) => {
    const span = Math.log(end / edges[k]);
    return MASS_RULE.nodes.map((t, node): [number, number] => [
      edges[k] * Math.exp(span * t),
      2 * span * MASS_RULE.weights[node],
    ]);
  });
}

/** The cross section in pb for pairs from a photon or a Z, at all rapidities, with a qT below a limit. */
export function drellYanBelow(options: CssOptions, pairs: LeptonPairs): Spectrum {
  const [theory, { pdf, tolerance = CSS_TOLERANCE }] = [cssTheory(options), options];
  const borns = LIGHT_QUARKS.map((id) => annihilation(Math.abs(id), 11, pairs.model));
  const parts = massRule(pairs).map(([q, weight]) => {
    const [scale, reach] = [new CssScale(theory, q), Math.log(pairs.sqrtS / q)];
    // The rule is symmetric, so the second beam has the first's fractions in reverse.
    const beams = RAPIDITY_RULE.nodes.map((t) => scale.matched('density', pdf, LIGHT_QUARKS, Math.exp(-2 * reach * t)));
    const unit = (2 * reach * weight * pairs.species * scale.hard('timelike')) / 3;
    const values = new Float64Array(scale.scales.length);
    for (const [f, born] of borns.entries())
      for (const [node, first] of beams.entries()) {
        const second = beams[beams.length - 1 - node][pairs.antiparticle ? f : f ^ 1];
        const factor = unit * RAPIDITY_RULE.weights[node] * born(q * q);
        for (let k = 0; k < values.length; k++) values[k] += factor * first[f][k] * second[k];
      }
    return scale.evolved(values, 2, 2 * theory.gQ);
  });
  // ∫ d²qT turns b J₀(qT b)/2π into qT J₁(qT b).
  const { settled } = hankelTransform((b) => sum(parts.map((part) => part(b))) / (b * b), { order: 1, tolerance });
  return (limit) => (limit === 0 ? { value: 0, error: 0, nodes: 0 } : scaled(settled, 2 * Math.PI * limit)(limit));
}
