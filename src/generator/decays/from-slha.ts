/** From SLHA's DECAY tables (Skands et al., JHEP 07 (2004) 036, section 3.3) to species that can be sampled. */
import { sum } from '../../core/collections.js';
import { FM_PER_MM, HBAR_C } from '../../core/constants.js';
import { InputError, isInputError } from '../../core/errors.js';
import type { QuantumNumbers } from '../../core/pdg-codes.js';
import { BRANCHING_TOLERANCE, branchingSum, channelFault, declaredNumbers } from '../../formats/slha/consistency.js';
import type { DecayChannel, DecayTable } from '../../formats/slha/sections.js';
import type { Spectrum } from '../../formats/slha/spectrum.js';
import type { Settings } from '../card/schema.js';
import { particleName } from '../model/particles.js';
import type { DECAYS } from './block.js';
import { planColours } from './colour-flow.js';
import { MAX_BODIES } from './phase-space.js';
import type { Channel, Daughter, Species } from './table.js';

/** Below this share of the mass, a width is too small for doubles to show its shape. */
const NARROW = 1e-9;
/** A negative fraction smaller than this is a program's rounding, and no switch. */
const ROUNDING = 1e-12;
const MAX_DEPTH = 200;

export interface DecayData extends Pick<Spectrum, 'decays' | 'particles'> {
  /** Pole masses in GeV, by the modulus of the code. */
  readonly masses: ReadonlyMap<number, number>;
}

/** Works out each table once. A table's thresholds need those of its daughters, so their order in the file does not matter. */
class TableCompiler {
  private readonly done = new Map<number, Species | 'under way'>();
  private depth = 0;

  constructor(
    private readonly data: DecayData,
    private readonly settings: Settings<typeof DECAYS>,
  ) {}

  /** An antiparticle with no table of its own takes the conjugate channels. */
  tableOf(id: number): DecayTable | undefined {
    const { decays } = this.data;
    const [own, other] = [decays.get(id), decays.get(-id)];
    if (other === undefined || own?.channels.length || this.anti(id) === id) return own;
    const channels = other.channels.map((channel) => ({
      ...channel,
      daughters: channel.daughters.map((daughter) => this.anti(daughter)),
    }));
    return { ...other, id, channels };
  }

  species(id: number): Species | 'under way' | undefined {
    const table = this.tableOf(id);
    if (this.done.has(id) || table === undefined || this.settings.stable?.some((own) => Math.abs(own) === Math.abs(id)))
      return this.done.get(id);
    if (this.depth === MAX_DEPTH)
      throw new InputError(`${table.where}: a chain of decays is longer than the limit of ${MAX_DEPTH}.`);
    this.done.set(id, 'under way');
    const stable = { id, width: table.width, channels: [], openFraction: 1, remarks: [] };
    this.depth++;
    try {
      this.done.set(id, { ...stable, ...this.compile(table) });
    } catch (error) {
      if (!isInputError(error)) throw error;
      this.done.set(id, { ...stable, fault: error.message });
    }
    this.depth--;
    return this.done.get(id);
  }

  private anti(id: number): number {
    return declaredNumbers(this.data, id)?.hasAntiparticle === false ? id : -id;
  }

  private mass(id: number, where: string): number {
    const mass = this.data.masses.get(Math.abs(id));
    if (mass === undefined) throw new InputError(`${where}: the mass of ${id} is unknown. Give it in BLOCK MASS.`);
    return mass;
  }

  private compile(table: DecayTable): Partial<Species> {
    const { id, width, where } = table;
    const name = particleName(Math.abs(id));
    if (width < 0) throw new InputError(`${where}: the width of ${name} is negative.`);
    const listed = table.channels.filter(({ branching }) => branching > 0 || branching < -ROUNDING);
    if (listed.length === 0) return {};
    const mass = this.mass(id, where);
    if (width === 0 || mass === 0)
      return {
        remarks: [
          `{} ${name} stay final: their table at ${where} has channels, but their ${width === 0 ? 'width' : 'mass'} is zero.`,
        ],
      };
    if (HBAR_C / width / FM_PER_MM > (this.settings.max_ctau ?? Infinity)) return {};
    const remarks: string[] = [];
    const total = branchingSum(table);
    if (Math.abs(total - 1) > BRANCHING_TOLERANCE)
      remarks.push(
        `${where}: the fractions of ${name} sum to ${Number(total.toPrecision(6))}, and are scaled to 1 in {} decays. To leave a channel out at its cost in rate, give it a minus sign.`,
      );
    const built = listed.map((channel) => ({ source: channel, ...this.channel(id, mass, channel) }));
    const about = (found: typeof built): string => {
      const share = sum(found.map(({ source }) => Math.abs(source.branching))) / total;
      const example = found[0].source.daughters.map((own) => particleName(id < 0 ? this.anti(own) : own)).join(' ');
      return `${found[0].source.where}: ${name} -> ${example}${found.length > 1 ? ` and ${found.length - 1} more channels` : ''} (${Number((100 * share).toPrecision(3))}% of its decays)`;
    };
    const [closed, offShell] = [built.filter(({ channel }) => !channel), built.filter(({ isOffShell }) => isOffShell)];
    const open = built.flatMap(({ channel }) => channel ?? []);
    if (open.length === 0)
      return { remarks: [`${about(closed)}: closed at these masses. With no channel open, {} ${name} stay final.`] };
    if (closed.length > 0)
      remarks.push(`${about(closed)}: closed on shell, and switched off. The open channels share {} decays.`);
    if (offShell.length > 0)
      remarks.push(
        `${about(offShell)}: closed on shell, and so made with daughters off shell. This concerns {} decays.`,
      );
    const channels = open.filter(({ share }) => share > 0);
    if (channels.length === 0)
      throw new InputError(
        `${where}: every open channel of ${name} is switched off. To keep it undecayed, name it under "stable" in BLOCK DECAYS.`,
      );
    return {
      channels,
      remarks,
      openFraction: sum(channels.map(({ share }) => share)) / sum(open.map(({ share }) => Math.abs(share))),
    };
  }

  private channel(id: number, mass: number, source: DecayChannel): { channel?: Channel; isOffShell?: boolean } {
    const { daughters: listed, branching: share, where } = source;
    // Some tables give a minus sign to particles that are their own antiparticle.
    const ids = listed.map((own) => (this.anti(own) === own ? Math.abs(own) : own));
    if (ids.length < 2 || ids.length > MAX_BODIES)
      throw new InputError(`${where}: a decay must have 2 to ${MAX_BODIES} daughters, but this has ${ids.length}.`);
    const fault = channelFault(this.data, id, source);
    if (fault) throw new InputError(fault);
    const reps = [id, ...ids].map((own) => (declaredNumbers(this.data, own) as QuantumNumbers).colour);
    const colours = planColours(reps, [id, ...ids]);
    if (colours === undefined)
      throw new InputError(
        `${where}: the decay ${id} -> ${ids.join(' ')} cannot conserve colour: it turns ${reps[0]} into ${reps.slice(1).join(' x ')}.`,
      );
    const { breit_wigner, window, off_shell } = this.settings;
    const poles = ids.map((own) => {
      const [pole, width] = [this.mass(own, where), this.tableOf(own)?.width ?? 0];
      return { id: own, mass: pole, width: breit_wigner && width > NARROW * pole && pole > 0 ? width : 0 };
    });
    const deficit = sum(poles.map((pole) => pole.mass)) - mass;
    if (deficit >= off_shell * sum(poles.map(({ width }) => width))) return {};
    const inner = ids.map((own) => this.species(own));
    if (inner.includes('under way')) return {};
    const daughters = poles.map((pole, k): Daughter => {
      const reach = Math.min(window * pole.width, pole.mass / 2);
      const { channels = [] } = (inner[k] as Species | undefined) ?? {};
      // A daughter must be able to decay in its turn, unless it cannot even at its pole.
      const least = channels.length > 0 ? Math.min(pole.mass, ...channels.map(({ threshold }) => threshold)) : 0;
      const below = deficit >= 0 ? Math.max(reach, 2 * off_shell * pole.width) : reach;
      return { ...pole, low: Math.max(pole.mass - below, least), high: pole.mass + reach };
    });
    const threshold = sum(daughters.map(({ low }) => low));
    return threshold < mass ? { channel: { share, daughters, threshold, colours }, isOffShell: deficit >= 0 } : {};
  }
}

/** Every particle and antiparticle that decays, or about which something must be said if it is met. */
export function compileTables(data: DecayData, settings: Settings<typeof DECAYS>): Species[] {
  const compiler = new TableCompiler(data, settings);
  // By falling mass, so that where two tables name each other it is the lighter one's channel that is closed.
  const ids = [...new Set([...data.decays.keys()].flatMap((id) => [id, -id]))];
  const mass = (id: number): number => data.masses.get(Math.abs(id)) ?? 0;
  return ids
    .sort((a, b) => mass(b) - mass(a) || b - a)
    .flatMap((id) => (compiler.species(id) as Species | undefined) ?? [])
    .filter(({ channels, remarks, fault }) => channels.length > 0 || remarks.length > 0 || fault !== undefined);
}
