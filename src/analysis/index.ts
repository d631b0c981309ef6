export type { AnalysisOptions } from './event-analysis.js';
export type { Band, Histogram, Series } from './histograms/histogram.js';
export { type FileInfo, info } from './info.js';
export { type PlotOptions, plot } from './plot.js';
export type { Results, Uncertainty } from './results.js';
export type { VariationOptions } from './reweighting/variations.js';
export { type RunAndAnalyzeOptions, type RunResults, runAndAnalyze } from './run-and-analyze.js';
export { type AnalyzeOptions, analyze, type ReweightOptions, reweight } from './stored-events.js';
export { type CheckResult, type ValidateOptions, validate } from './validation/validate.js';
