import { HIGGS, PHOTON, TOP, W_BOSON, Z_BOSON } from '../../core/constants.js';
import type { Warn } from '../../core/errors.js';
import type { Card } from '../card/card.js';
import { DECAY, MASS, MODEL, SMINPUTS, VCKMIN, YUKAWA } from './blocks.js';
import { type CkmMatrix, ckmMatrix } from './ckm.js';
import { particleName } from './particles.js';

/** By the modulus of the PDG code, in GeV. An absent entry is zero. */
export type ByParticle = Readonly<Record<number, number | undefined>>;

/** The Standard Model's numbers. */
export interface ModelParameters {
  readonly alpha: number;
  /** In GeV⁻². */
  readonly fermiConstant: number;
  /** SMINPUTS 3. */
  readonly alphaS: number;
  readonly sin2w: number;
  readonly masses: ByParticle;
  readonly widths: ByParticle;
  /** The masses in the couplings m/v. */
  readonly yukawas: ByParticle;
  readonly ckm: CkmMatrix;
  readonly heavyTop: boolean;
  /** PDG codes of bosons that have no vertex. */
  readonly excluded: readonly number[];
}

export function massOf(model: Pick<ModelParameters, 'masses'>, id: number): number {
  return model.masses[Math.abs(id)] ?? 0;
}

/** The relative mismatch of two inputs that rounding to a parameter card's digits can explain. */
const ROUNDING = 1e-5;

/** M_W at tree level from α, G_F and M_Z. */
function wMass(card: Card, alpha: number, fermiConstant: number, mz: number): number {
  const discriminant = mz ** 4 / 4 - (Math.PI * alpha * mz ** 2) / (Math.SQRT2 * fermiConstant);
  if (discriminant >= 0) return Math.sqrt(mz ** 2 / 2 + Math.sqrt(discriminant));
  throw card.fault(
    SMINPUTS,
    undefined,
    `no W mass follows from 1/alpha = ${1 / alpha}, G_F = ${fermiConstant} and MZ = ${mz}. Check them, or give MASS 24.`,
  );
}

export function readModel(card: Card, warn: Warn): ModelParameters {
  const [inputs, given, options, mixing] = [card.read(SMINPUTS), card.read(MASS), card.read(MODEL), card.read(VCKMIN)];
  const alpha = 1 / inputs[1];
  const mz = given[Z_BOSON] ?? inputs[4];
  const mw =
    given[W_BOSON] ??
    (options.sin2w === undefined ? wMass(card, alpha, inputs[2], mz) : mz * Math.sqrt(1 - options.sin2w));
  if (mw >= mz) throw card.fault(MASS, undefined, `the W mass, ${mw} GeV, must be below the Z mass, ${mz} GeV.`);
  const onShell = 1 - (mw / mz) ** 2;
  const sin2w = options.sin2w ?? onShell;
  if (Math.abs(sin2w - onShell) > ROUNDING) {
    warn(
      `sin2w = ${sin2w} is not 1 - MW^2/MZ^2 = ${onShell.toPrecision(6)}. That breaks gauge invariance in processes with several W or Z bosons.`,
    );
  }
  const masses: ByParticle = {
    ...given,
    [TOP]: given[TOP] ?? inputs[6],
    15: given[15] ?? inputs[7],
    [Z_BOSON]: mz,
    [W_BOSON]: mw,
  };
  const yukawas: Record<number, number | undefined> = { ...masses };
  for (const [id, value] of Object.entries(card.read(YUKAWA))) {
    if (value === undefined) continue;
    yukawas[Number(id)] = value;
    const mass = massOf({ masses }, Number(id));
    if (Math.abs(value - mass) > ROUNDING * mass) {
      warn(
        `YUKAWA ${id} = ${value} is not the ${particleName(Number(id))} mass, ${mass}. That breaks gauge invariance where that quark or lepton meets massive bosons.`,
      );
    }
  }
  const ckm = ckmMatrix(mixing[1] ?? 0, mixing[2] ?? 0, mixing[3] ?? 0, mixing[4] ?? 0);
  if (ckm.flat(2).some(Number.isNaN))
    throw card.fault(VCKMIN, undefined, 'these Wolfenstein parameters give no unitary matrix.');
  return {
    alpha,
    fermiConstant: inputs[2],
    alphaS: inputs[3],
    sin2w,
    masses,
    widths: card.read(DECAY),
    yukawas,
    ckm,
    heavyTop: options.heavy_top,
    excluded: (options.exclude ?? []).map((name) => ({ a: PHOTON, z: Z_BOSON, w: W_BOSON, h: HIGGS })[name]),
  };
}

/** The values in use, as labelled lines. */
export function describeModel(model: ModelParameters): [label: string, text: string][] {
  const shown = (value: number): number => Number(value.toPrecision(7));
  const listed = (values: ByParticle): string =>
    Object.entries(values)
      .flatMap(([id, value]) => (value ? [`${particleName(Number(id)).replace(/[+-]/, '')} ${shown(value)}`] : []))
      .join(', ') || 'none';
  const mixing = model.ckm[0][1][0] === 0 ? 'diagonal CKM' : `CKM with Vus = ${shown(model.ckm[0][1][0])}`;
  const higgs = model.heavyTop ? `, heavy-top ${particleName(HIGGS)} g g vertex` : '';
  return [
    [
      'couplings',
      `1/alpha ${shown(1 / model.alpha)}, sin2w ${shown(model.sin2w)}, G_F ${model.fermiConstant}, ${mixing}${higgs}${model.excluded.map((id) => `, no ${particleName(id)}`).join('')}`,
    ],
    ['masses', listed(model.masses)],
    ['widths', listed(model.widths)],
  ];
}
