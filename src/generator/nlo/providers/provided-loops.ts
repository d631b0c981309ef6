import { sum } from '../../../core/collections.js';
import { CA, CF, GLUON } from '../../../core/constants.js';
import { type ModelParameters, massOf } from '../../model/parameters.js';
import type { OneLoop } from '../loops/one-loop.js';
import { lightIn } from '../splittings.js';
import { type Contract, subprocessLine } from './contract.js';
import { lineTo } from './line.js';
import { RESULTS } from './messages.js';

/** By the accord's names. α_s is 1, since only ratios to the Born are used. */
function parametersOf(model: ModelParameters): Record<string, number> {
  const listed = (name: string, ids: readonly number[], values: ModelParameters['masses']): [string, number][] =>
    ids.map((id) => [`${name}(${id})`, values[id] ?? 0]);
  return {
    alphas: 1,
    alpha: model.alpha,
    sw2: model.sin2w,
    Gf: model.fermiConstant,
    ...Object.fromEntries([
      ...listed('mass', [4, 5, 6, 15, 23, 24, 25], model.masses),
      ...listed('width', [6, 23, 24, 25], model.widths),
    ]),
  };
}

export function providedLoops(contract: Contract, model: ModelParameters): OneLoop {
  const line = lineTo(contract);
  if (!line.isStarted) line.ask({ call: 'start', contract: contract.path, parameters: parametersOf(model) });
  line.isStarted = true;
  /** `shift` takes dimensional reduction to our scheme: Frederix et al., JHEP 10 (2009) 003, eq. (B.3). */
  const processes: { label: number; masses: number[]; shift: number }[] = [];

  const evaluate = (points: Float64Array, stride: number): Float64Array => {
    const size = 2 + (5 * (stride - 2)) / 4;
    const sent = new Float64Array((points.length / stride) * size);
    for (let at = 0, to = 0; at < points.length; ) {
      const { label, masses } = processes[points[at++]];
      sent[to++] = label;
      sent[to++] = points[at++];
      for (const mass of masses) {
        for (let mu = 0; mu < 4; mu++) sent[to++] = points[at++];
        sent[to++] = mass;
      }
    }
    return sent.length === 0 ? sent : (line.ask({ call: 'evaluate', points: sent, stride: size }) as Float64Array);
  };

  return {
    name: 'the provider',
    label(particles) {
      const shift = contract.isReduced
        ? sum(particles.filter(lightIn(model)).map((id) => (id === GLUON ? CA / 6 : CF / 2)))
        : 0;
      return (
        processes.push({
          label: contract.labels[subprocessLine(particles)],
          masses: particles.map((id) => massOf(model, id)),
          shift,
        }) - 1
      );
    },
    finiteParts(points, stride) {
      const results = evaluate(points, stride);
      return new Float64Array(results.length / RESULTS).map((_, k) => {
        const at = RESULTS * k;
        return results[at + 4] <= contract.accuracy
          ? (2 * Math.PI * results[at + 2]) / results[at + 3] - processes[points[k * stride]].shift
          : Number.NaN;
      });
    },
    poles(label, p, scale) {
      const [double, single, , born] = evaluate(Float64Array.of(label, scale, ...p), 2 + p.length);
      return { double: (2 * Math.PI * double) / born, single: (2 * Math.PI * single) / born, born };
    },
  };
}
