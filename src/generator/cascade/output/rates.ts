/** The collisions of the region, between each two output times. */
import { sum } from '../../../core/collections.js';
import { FM2_PER_MB } from '../../../core/constants.js';
import { type Row, type Tables, tableOf } from '../../../core/table.js';
import { CHANNELS, GG_GG, GG_GGG, GLUONS_COUNTED } from '../reactions.js';
import type { CascadeSettings } from '../settings.js';
import { ratio, SPAN, type Tally, TOTAL } from './tally.js';

/** The channels that these settings have, by number. */
export function channelsOf({ model, flavours }: Pick<CascadeSettings, 'model' | 'flavours'>): number[] {
  const radiates = model.kind === 'pqcd' ? model.element !== 'none' : model.sigma23 > 0;
  const has = (name: string): boolean =>
    name.includes('ggg')
      ? radiates
      : !name.includes('q') || (flavours > 0 && (model.kind === 'pqcd' || !name.includes('bar')));
  return [...CHANNELS.keys()].filter((channel) => has(CHANNELS[channel]));
}

/** The spans that the region has lived through, each with the time of its middle. */
export function livedSpans(
  { times }: CascadeSettings,
  tally: Tally,
): { middle: number; span: Float64Array; collisions: number }[] {
  return times.flatMap((time, k) => {
    const span = tally.span(k);
    const middle = Number(((time + (times[k - 1] ?? 0)) / 2).toPrecision(12));
    return span[SPAN.gluons] + span[SPAN.quarks] === 0
      ? []
      : [{ middle, span, collisions: sum(span.subarray(SPAN.collisions)) }];
  });
}

/** For a gluon, as in eqs. (30) to (32) of Xu and Greiner (2005); for a quark where no gluon comes in. */
function rates(channels: readonly number[], span: Float64Array, tally: Tally): Row {
  const entries = channels.flatMap((channel) => {
    const [count, name] = [span[SPAN.collisions + channel], `rate_${CHANNELS[channel]}`];
    const each =
      GLUONS_COUNTED[channel] > 0 ? ratio(GLUONS_COUNTED[channel], span[SPAN.gluons]) : ratio(2, span[SPAN.quarks]);
    return [
      [name, each * count],
      [`${name}_error`, Math.abs(each) * tally.countError(count)],
    ];
  });
  return Object.fromEntries(entries);
}

/** ⟨vσ⟩ over gluon pairs in mb, and the same with sin²θ: eq. (71). */
function crossSections(span: Float64Array, radiates: boolean): Row {
  const mean = (entry: number): number => ratio(span[entry], FM2_PER_MB * span[SPAN.pairs]);
  return {
    sigma_gg_gg: mean(SPAN.collisions + GG_GG),
    sigma_gg_gg_transport: mean(SPAN.elastic),
    ...(radiates && { sigma_gg_ggg: mean(SPAN.collisions + GG_GGG), sigma_gg_ggg_transport: mean(SPAN.inelastic) }),
  };
}

export function rateTables(settings: CascadeSettings, tally: Tally): Tables {
  const { model, surface, method } = settings;
  const [channels, spans] = [channelsOf(settings), livedSpans(settings, tally)];
  const counted = tableOf([
    {
      ...Object.fromEntries(channels.map((channel) => [CHANNELS[channel], tally.totals[TOTAL.collisions + channel]])),
      overshoots: tally.totals[TOTAL.overshoots],
    },
  ]);
  if (spans.length === 0) return { collisions: counted };
  const table = (rowOf: (span: Float64Array, collisions: number) => Row): Tables[string] =>
    tableOf(spans.map(({ middle, span, collisions }) => ({ [surface]: middle, ...rowOf(span, collisions) })));
  const medium =
    model.kind === 'pqcd' &&
    table((span, collisions) => {
      const alpha = model.alpha ?? ratio(span[SPAN.alpha], collisions);
      const [gluon, quark] =
        model.masses?.map((mass) => mass * mass) ??
        [SPAN.debye, SPAN.quarkMass].map((entry) => alpha * ratio(span[entry], span[SPAN.medium]));
      return {
        gluon_mass2: gluon,
        quark_mass2: quark,
        mean_free_path: ratio(span[SPAN.path], span[SPAN.medium]),
        ...(model.alpha === undefined && { alpha_s: alpha }),
      };
    });
  return {
    collisions: counted,
    rates: table((span) => rates(channels, span, tally)),
    ...(medium && { medium }),
    ...(method === 'stochastic' && { cross_sections: table((span) => crossSections(span, channels.includes(GG_GGG))) }),
  };
}
