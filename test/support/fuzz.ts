/** fast-check's settings for a fuzzer: a fixed seed and a quick run, unless `npm run fuzz` asks for a long one. */
export function fuzzRuns(quick: number): { seed: number; numRuns: number } {
  const { MX645_FUZZ_SEED = 645, MX645_FUZZ_SCALE = 1 } = process.env;
  return { seed: Number(MX645_FUZZ_SEED), numRuns: quick * Number(MX645_FUZZ_SCALE) };
}
