import { range } from '../../core/collections.js';
import { counted } from '../../core/counters.js';
import { rootOf } from '../../core/numerics/search.js';
import { definePart } from '../../core/part.js';
import { Pool } from '../../core/pool.js';
import type { Tables } from '../../core/table.js';
import { TMD_COLUMNS, type TmdGrid, tmdPlace } from '../../formats/tmdlib/grid.js';
import { foldedSet } from '../branching/folded-set.js';
import { gridValues } from '../branching/grid-twin.js';
import { solvesDglap } from '../branching/kernel-model.js';
import { VIOLATION_WARNING } from '../branching/ladder-setup.js';
import { intrinsicWidths, readBranching } from '../branching/read-model.js';
import { inputTiltTables } from '../branching/tilt-tables.js';
import type { RunContext, Subject } from '../card/subject.js';
import { FLAVOUR_SLOTS, flavourSlot, partonsUpTo } from '../model/flavour-slots.js';
import { activeFlavours, SAME_SCALE } from '../model/running-coupling.js';
import { qcdEntries } from '../pdf/tabulate.js';
import { TMD } from './blocks.js';
import { createNodeFiller, type FilledNodes, type FillerSettings } from './node-filler.js';

/** Rough operations for one ladder at each scale and flavour, over all tilts. */
const LADDER_COST = 300_000;
/** More of a node's density than this outside the range of kT is worth a warning. */
const NOTABLE_SHARE = 0.02;
/** Chains for the kernel of a collinear set, for each ladder of a node. */
const CHAINS_PER_LADDER = 5000;

/** `count` nodes from `low` to `high`, evenly spaced in a rising function of them. */
function evenNodes(low: number, high: number, count: number, variable: (value: number) => number): number[] {
  return range(count).map((k) => {
    const target = variable(low) + (k * (variable(high) - variable(low))) / (count - 1);
    if (k === 0 || k === count - 1) return k === 0 ? low : high;
    return Math.exp(rootOf((log) => variable(Math.exp(log)) - target, Math.log(low), Math.log(high)));
  });
}

/** With a node on each threshold, where a heavy flavour starts with a kink. */
function scaleNodes(start: number, top: number, count: number, thresholds: readonly number[]): number[] {
  const nodes = evenNodes(start, top, count, (scale) => Math.log(Math.log((4 * scale) / Math.min(1, start))));
  for (const mass of thresholds.filter((own) => own > start * (1 + SAME_SCALE) && own < top)) {
    const nearest = Math.min(count - 2, Math.max(1, nearestNode(nodes, mass)));
    if (!thresholds.includes(nodes[nearest])) nodes[nearest] = mass;
  }
  return nodes.sort((a, b) => a - b);
}

function nearestNode(nodes: readonly number[], value: number): number {
  const distances = nodes.map((node) => Math.abs(Math.log(node / value)));
  return distances.indexOf(Math.min(...distances));
}

async function fillGrid(settings: FillerSettings, usesGrid: boolean, context: RunContext): Promise<TmdGrid> {
  const { x, scales, logKt2, input } = settings;
  const axes = { logX: Float64Array.from(x, Math.log), logKt2, logScale: Float64Array.from(scales, Math.log) };
  const values = new Float64Array(TMD_COLUMNS * x.length * scales.length * logKt2.length);
  const exact = usesGrid ? gridValues(input, x, scales) : undefined;
  const tasks = range(scales.length * FLAVOUR_SLOTS);
  const part = definePart(new URL('./node-filler.js', import.meta.url).href, createNodeFiller, settings);
  let [task, violations, starved, lossy] = [0, 0, 0, 0];
  await Pool.forEach<number, FilledNodes>(
    part,
    context.workersFor(tasks.length * settings.ladders * LADDER_COST),
    tasks,
    (filled) => {
      const [scale, slot] = [Math.floor(task / FLAVOUR_SLOTS), task++ % FLAVOUR_SLOTS];
      context.status(`filling the grid: ${Math.floor((100 * task) / tasks.length)}%`);
      violations += filled.violations;
      starved += filled.starved;
      for (const [i, total] of filled.totals.entries()) {
        if (
          Math.abs(filled.outside[i]) >
          NOTABLE_SHARE * Math.abs(total) + (3 * Math.abs(total)) / Math.sqrt(settings.ladders)
        )
          lossy++;
        const factor = exact && total !== 0 ? exact[scale][i][slot] / total : 1;
        for (let k = 0; k < logKt2.length; k++)
          values[tmdPlace(axes, k, i, scale) + slot] = factor * filled.spectra[i * logKt2.length + k];
      }
    },
  );
  if (violations > 0) context.warn(counted(VIOLATION_WARNING, violations));
  if (starved > 0)
    context.warn(
      `${starved} groups of nodes, whose density is far below its bound, have fewer ladders than asked for.`,
    );
  if (lossy > 0)
    context.warn(
      `At ${lossy} nodes more than ${100 * NOTABLE_SHARE}% of the density lies outside the range of kT, and is not in the grid. Widen kt_range.`,
    );
  return { startScale: input.scale, ...axes, values };
}

export const TMD_GRID: Subject = {
  async plan(card, context) {
    const keys = card.read(TMD);
    const branching = await readBranching(card, TMD, keys, { scales: [keys.q_max], scaleKey: 'q_max' }, context);
    const { model } = branching;
    if (keys.q_max < 1.01 * model.startScale)
      throw card.fault(TMD, 'q_max', `the grid needs scales above the starting one, ${model.startScale} GeV.`);
    const normalise = keys.normalise ?? (solvesDglap(model) ? 'grid' : 'ladders');
    if (normalise === 'grid' && !solvesDglap(model))
      throw card.fault(
        TMD,
        'normalise',
        'these kernels do not solve the DGLAP equations, so the grid solver cannot normalise them.',
      );
    const ktRange = keys.kt_range ?? [0.02, 5 * keys.q_max];
    card.settle(TMD, 'normalise', normalise);
    card.settle(TMD, 'kt_range', ktRange);
    // Linear interpolation needs nodes that close up as x f steepens.
    const x = evenNodes(
      ...keys.x_range,
      keys.nodes,
      (value) => Math.log(value) + 12 * Math.sqrt(value) - 2 * Math.log(1 - value),
    );
    const scales = scaleNodes(model.startScale, keys.q_max, keys.nodes, model.qcd.thresholds);
    const logKt2 = Float64Array.from(evenNodes(ktRange[0], ktRange[1], keys.nodes, Math.log), (kt) => 2 * Math.log(kt));
    const partons = partonsUpTo(activeFlavours(model.qcd, keys.q_max));

    let filling: Promise<TmdGrid> | undefined;
    const grid = (): Promise<TmdGrid> => {
      const own = {
        ...branching,
        scales,
        x,
        logKt2,
        intrinsic: intrinsicWidths(keys),
        ladders: context.events,
        seeding: context.seeding,
      };
      filling ??= inputTiltTables(own, x[0], context.warn).then((tables) =>
        fillGrid({ ...own, tables }, normalise === 'grid', context),
      );
      return filling;
    };
    const solve = async (): Promise<Tables> => {
      const filled = await grid();
      const [shownScales, shownX] = [
        [scales, keys.q],
        [x, keys.x],
      ].map(([nodes, asked]) => [...new Set(asked.map((value) => nearestNode(nodes, value)))]);
      const rows = shownScales.flatMap((j) =>
        shownX.flatMap((i) =>
          [...logKt2].flatMap((log, k) =>
            partons.map((id) => [
              scales[j],
              x[i],
              Math.exp(log / 2),
              id,
              filled.values[tmdPlace(filled, k, i, j) + flavourSlot(id)],
            ]),
          ),
        ),
      );
      return { tmd: { columns: ['q', 'x', 'kt', 'flavour', 'value'], rows } };
    };
    const info = {
      SetDesc: `Parton branching with ${keys.ordering} ordering, ${context.events} ladders a node`,
      ...qcdEntries(model.qcd, keys.q_max),
      Flavors: partons,
    };
    return {
      kind: 'tables',
      solve,
      tmdlib: async () => ({ info, grid: await grid() }),
      lhapdf: () => foldedSet(branching, [], { ...context, events: CHAINS_PER_LADDER * context.events }),
    };
  },
};
