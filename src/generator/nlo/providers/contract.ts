/** Order and contract files of the Binoth Les Houches Accord, version 2: arXiv:1308.3462. */
import { InputError, quoted } from '../../../core/errors.js';
import type { CompiledProcess } from '../../amplitudes/process.js';

/** How a provider is reached. */
export interface Connection {
  /** A module's path, or else a program with its arguments. */
  readonly module?: string;
  readonly command?: readonly string[];
  /** The card's line, for messages. */
  readonly where: string;
  /** In seconds. */
  readonly timeout: number;
  /** The run's own folder, for the order, the contract, and the numbers of the processes that were started. */
  readonly folder: string;
}

/** Plain data. */
export interface Contract extends Connection {
  readonly path: string;
  /** By `subprocessLine`. */
  readonly labels: Readonly<Record<string, number>>;
  readonly isReduced: boolean;
  readonly accuracy: number;
}

export const subprocessLine = (particles: readonly number[]): string =>
  `${particles.slice(0, 2).join(' ')} -> ${particles.slice(2).join(' ')}`;

export function orderText(
  borns: readonly (readonly number[])[],
  { qcd, orders, model }: CompiledProcess,
  isReduced: boolean,
): string {
  const options = {
    InterfaceVersion: 'BLHA2',
    Model: model.ckm.every((row, i) => row.every((entry, j) => i === j || Math.hypot(...entry) === 0))
      ? 'SMdiag'
      : 'SMnondiag',
    CorrectionType: 'QCD',
    IRregularisation: isReduced ? 'DRED' : 'CDR',
    AlphasPower: qcd,
    AlphaPower: orders.qed,
    AmplitudeType: 'Loop',
  };
  const lines = Object.entries(options).map(([key, value]) => `${key.padEnd(17)} ${value}`);
  return ['# Order file from partonic', ...lines, '', ...borns.map(subprocessLine), ''].join('\n');
}

/** The label of each Born process. Throws at whatever the provider has refused or left out. */
export function readContract(
  text: string,
  path: string,
  borns: readonly (readonly number[])[],
): Record<string, number> {
  const labels: Record<string, number> = {};
  let isLoop = true;
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const [asked, answer] = line
      .replace(/#.*/, '')
      .split('|')
      .map((part) => part.trim().split(/\s+/).join(' '));
    if (asked === '') continue;
    const fault = (cause: string): InputError => new InputError(`${path}:${index + 1}: ${cause}`);
    if (!answer) throw fault(`the provider has not answered ${quoted(asked)}.`);
    if (!/^(ok\b|\d)/i.test(answer)) throw fault(`the provider refuses ${quoted(asked)}: ${quoted(answer)}.`);
    if (/^amplitudetype /i.test(asked)) isLoop = / loop$/i.test(asked);
    if (!asked.includes('->') || !isLoop) continue;
    const label = /^1 (\d{1,9})$/.exec(answer)?.[1];
    if (label === undefined) throw fault(`expected "1" and one label for ${quoted(asked)}, found ${quoted(answer)}.`);
    labels[asked.replace(/ ?-> ?/, ' -> ')] = Number(label);
  }
  const missing = borns.map(subprocessLine).find((line) => labels[line] === undefined);
  if (missing)
    throw new InputError(
      `${path}: the contract has no loop amplitude for ${missing}. "partonic order" prints what is needed.`,
    );
  return labels;
}
