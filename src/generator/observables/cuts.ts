import { range } from '../../core/collections.js';
import { InputError } from '../../core/errors.js';
import { holds } from '../../core/expression/compile.js';
import { defineBlock, optional, repeated, type Settings } from '../card/schema.js';
import { choice, EXPRESSION, NOT_NEGATIVE, POSITIVE, real, rising, tuple, WINDOW } from '../card/values.js';
import { generation, isHadron, isLepton } from '../model/particles.js';
import { type EventView, JETS, LEPTONS, PHOTONS } from './event-view.js';
import { deltaR, dot, ptSquared } from './four-vectors.js';
import { JET_ALGORITHMS, type JetDefinition } from './jets.js';
import { RECOMBINATIONS } from './recombination.js';
import { LARGEST_CONE } from './siscone.js';
import { observable, type Scope } from './vocabulary.js';

const FRACTION = real({ min: 0, max: 1 });

const FRACTIONS = rising(tuple('LOW HIGH', FRACTION, FRACTION));
const ANGLE = real({ min: 0, max: 180 });
const LARGEST_SIZE = 3.2;

const JET_PAIR = tuple('ALGORITHM SIZE', choice(JET_ALGORITHMS), POSITIVE);
export const JET_CHOICE: typeof JET_PAIR = {
  ...JET_PAIR,
  parse(words, folder) {
    const jets = JET_PAIR.parse(words, folder);
    if (!/-kt$/.test(jets[0])) real({ above: 0, max: LARGEST_SIZE }).parse([words[1]], folder);
    if (jets[0] === 'siscone' && jets[1] >= LARGEST_CONE) throw new InputError('siscone needs R below pi/2.');
    return jets;
  },
};

export const CUTS = defineBlock({
  name: 'CUTS',
  help: 'Cuts on a hard process. None applies unless it is named.',
  keys: {
    jets: optional(
      JET_CHOICE,
      'antikt, kt, cambridge or siscone with R; durham, jade, ep-kt or ep-jade with y_cut; exclusive-kt with d_cut in GeV^2. Asks for one jet for each massless parton. Absent: each parton is a jet.',
    ),
    jet_pt: optional(NOT_NEGATIVE, 'The least pT of a jet.', 'GeV'),
    jet_y: optional(POSITIVE, 'The largest |rapidity| of a jet.'),
    jet_lab_eta: optional(
      rising(tuple('LOW HIGH', real(), real())),
      "A jet's pseudorapidity in the laboratory; with one hadron beam, positive along it.",
    ),
    jet_frame: optional(choice(['lab', 'breit']), 'Where jets are found, and jet_pt and jet_y act. Absent: lab.'),
    jet_scale: optional(
      POSITIVE,
      'y_cut multiplies its square. Absent: the total energy; Q for ep-kt, and W for ep-jade.',
      'GeV',
    ),
    recombination: optional(
      choice(RECOMBINATIONS),
      'How two pseudojets become one. Absent: e, which adds their four-momenta.',
    ),
    lepton_pt: optional(NOT_NEGATIVE, 'The least pT of each charged lepton.', 'GeV'),
    lepton_eta: optional(POSITIVE, 'The largest |pseudorapidity| of each charged lepton.'),
    missing_pt: optional(NOT_NEGATIVE, 'The least pT of the neutrinos together.', 'GeV'),
    dilepton_mass: optional(
      WINDOW,
      'The mass of the two leptons; neutrinos count. With more, of each lepton with each antilepton of its generation.',
      'GeV',
    ),
    photon_pt: optional(NOT_NEGATIVE, 'The least pT of each photon.', 'GeV'),
    photon_eta: optional(POSITIVE, 'The largest |pseudorapidity| of each photon.'),
    photon_dr: optional(POSITIVE, 'The least distance of each photon from each jet and charged lepton.'),
    q2: optional(WINDOW, 'Q^2 in lepton-hadron scattering.', 'GeV^2'),
    inelasticity: optional(FRACTIONS, 'y in lepton-hadron scattering.'),
    bjorken_x: optional(FRACTIONS, "Bjorken's x there."),
    parton_x: optional(
      FRACTIONS,
      "The incoming parton's momentum fraction there. At NLO the PDF counts as zero outside.",
    ),
    w2: optional(WINDOW, 'The squared hadronic mass there.', 'GeV^2'),
    lepton_energy: optional(WINDOW, "The scattered lepton's energy in the laboratory.", 'GeV'),
    lepton_angle: optional(rising(tuple('LOW HIGH', ANGLE, ANGLE)), 'Its angle to the hadron beam.', 'degrees'),
    require: repeated(EXPRESSION, 'A condition that every event must meet.'),
  },
});

export type CutSettings = Settings<typeof CUTS>;

/** `beams` are PDG codes. Throws if the jets cannot be found with them. */
export function checkedJets(jets: JetDefinition, beams: readonly number[]): JetDefinition {
  const hadron = beams.filter(isHadron).length === 1 ? beams.findIndex(isHadron) : undefined;
  if (hadron === undefined && (jets.isBreit || jets.algorithm?.startsWith('ep-')))
    throw new InputError(
      `${jets.isBreit ? 'the Breit frame' : jets.algorithm} needs one lepton beam and one hadron beam.`,
    );
  if (jets.algorithm === 'siscone' && (jets.recombination ?? 'e') !== 'e')
    throw new InputError('siscone adds four-momenta, and has no other recombination.');
  return { ...jets, hadron };
}

export function jetDefinition(cuts: CutSettings, beams: readonly number[]): JetDefinition {
  const { jets, jet_pt, jet_y, jet_lab_eta: labEta, jet_scale: scale, recombination } = cuts;
  const sizes = { size: jets?.[1] ?? 0, minPt: jet_pt ?? 0, maxRapidity: jet_y ?? Infinity };
  return checkedJets(
    { algorithm: jets?.[0], ...sizes, labEta, scale, recombination, isBreit: cuts.jet_frame === 'breit' },
    beams,
  );
}

/** The places in `final` (PDG codes) of the pairs that `dilepton_mass` acts on. */
export function leptonPairs(final: readonly number[]): [number, number][] {
  const leptons = range(final.length).filter((place) => isLepton(final[place]));
  const matches = (a: number, b: number): boolean =>
    leptons.length === 2 || (a * b < 0 && generation(a) === generation(b));
  return leptons.flatMap((i) =>
    leptons.filter((j) => i < j && matches(final[i], final[j])).map((j): [number, number] => [i, j]),
  );
}

/** Keys that are a range of one name. */
const WINDOWS = {
  q2: 'q2',
  inelasticity: 'ybj',
  bjorken_x: 'xbj',
  parton_x: 'xi',
  w2: 'w2',
  lepton_energy: 'lepton_energy',
  lepton_angle: 'lepton_angle',
} as const;

/** The cuts that are written as conditions, each with its key. */
export function conditions(cuts: CutSettings): [key: keyof CutSettings, text: string][] {
  const found: [keyof CutSettings, string][] = cuts.require.map((text) => ['require', text]);
  if (cuts.missing_pt !== undefined) found.push(['missing_pt', `pt(miss) >= ${cuts.missing_pt}`]);
  for (const [key, name] of Object.entries(WINDOWS) as [keyof typeof WINDOWS, string][])
    if (cuts[key]) found.push([key, cuts[key].join(` <= ${name} <= `)]);
  return found;
}

type Test = () => boolean;

function acceptance(view: EventView, places: readonly number[], minPt = 0, maxEta = Infinity): Test[] {
  if (minPt === 0 && maxEta === Infinity) return [];
  const slope2 = Math.sinh(maxEta) ** 2;
  return places.map((place) => () => {
    const square = ptSquared(view.final.p, 4 * place);
    return square >= minPt * minPt && !(view.final.p[4 * place + 3] ** 2 > slope2 * square);
  });
}

function isolation(view: EventView, kind: number, least: number): Test {
  return () => {
    const photons = view.objects(PHOTONS);
    const others = view.objects(kind);
    for (let i = 0; i < photons.count; i++) {
      for (let j = 0; j < others.count; j++) if (deltaR(photons.p, 4 * i, others.p, 4 * j) < least) return false;
    }
    return true;
  };
}

/** Whether the event in `view` passes. Its final particles must be `final` (PDG codes), of these `kinds`, in order. */
export function compileCuts(
  cuts: CutSettings,
  final: readonly number[],
  kinds: readonly number[],
  view: EventView,
  scope: Scope,
): Test {
  const places = (kind: number): number[] => range(final.length).filter((place) => (kinds[place] >> kind) & 1);
  const tests = [
    ...acceptance(view, places(LEPTONS), cuts.lepton_pt, cuts.lepton_eta),
    ...acceptance(view, places(PHOTONS), cuts.photon_pt, cuts.photon_eta),
    // Every parton must become a jet, so this cheap test can go before the clustering.
    ...acceptance(view, places(JETS), view.jets.isBreit ? 0 : cuts.jet_pt),
  ];
  if (cuts.dilepton_mass) {
    const [low, high] = cuts.dilepton_mass.map((limit) => limit * limit);
    for (const [i, j] of leptonPairs(final)) {
      tests.push(() => {
        const { p } = view.final;
        const square = Math.abs(dot(p, 4 * i, p, 4 * i) + 2 * dot(p, 4 * i, p, 4 * j) + dot(p, 4 * j, p, 4 * j));
        return square >= low && square <= high;
      });
    }
  }
  const partons = places(JETS).length;
  if (partons > 0 && (cuts.jets || cuts.jet_y || cuts.jet_lab_eta || view.jets.isBreit))
    tests.push(() => view.objects(JETS).count >= partons);
  if (cuts.photon_dr) tests.push(isolation(view, LEPTONS, cuts.photon_dr), isolation(view, JETS, cuts.photon_dr));
  for (const [, text] of conditions(cuts)) {
    const condition = observable(text, view, scope);
    tests.push(() => holds(condition()));
  }
  return () => {
    for (let k = 0; k < tests.length; k++) if (!tests[k]()) return false;
    return true;
  };
}
