// The hardest jet and the charged lepton in W + jet events. Run: partonic analyze FILE... --analysis w-jet.ts --scales 7 -o w.html
import { defineAnalysis } from 'partonic/analysis';

export default defineAnalysis({
  options: { ptCut: 30 },
  book(book) {
    const edges = [30, 40, 50, 65, 80, 100, 130, 170, 220, 300];
    const pt = book.histogram('jet-pt', edges, { xLabel: 'jet pT', unit: 'GeV', logY: true });
    const withSecond = book.histogram('jet-pt-two-jets', edges, { xLabel: 'jet pT', unit: 'GeV' });
    book.ratio('two-jet-fraction', withSecond, pt, { xLabel: 'jet pT', unit: 'GeV' });
    return {
      pt,
      withSecond,
      distance: book.histogram('distance', { bins: 15, low: 0, high: 6 }, { xLabel: 'ΔR(l, j)' }),
    };
  },
  fill(event, booked, { ptCut }) {
    const jets = event.jets({ minPt: ptCut });
    if (jets.length === 0) return;
    booked.pt.fill(jets[0].pt);
    booked.distance.fill(jets[0].deltaR(event.leptons[0]));
    if (jets.length > 1) booked.withSecond.fill(jets[0].pt);
  },
});
