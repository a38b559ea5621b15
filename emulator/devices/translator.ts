// The link to the support computer's translators. os/supervisor/io/translator.incl.pl1 gives the order of events.

import type { Host, TranslatorAnswer, TranslatorJob } from './host.js';
import { encodeText, type Operation, withAnswer } from './request.js';

const MAX_FILES = 256;

type Results = Extract<TranslatorAnswer, { kind: 'done' }>;

/** Each field is replaced whole, so a snapshot can share it. */
export interface TranslatorState {
  job: TranslatorJob;
  results: Results;
}

export const idleTranslator = (): TranslatorState => ({
  job: { language: 'pl1', list: false, files: [] },
  results: { kind: 'done', object: null, messages: '', listing: '' },
});

export function translatorOperations(state: TranslatorState, host: Host): Operation[] {
  const begin: Operation = (request) => {
    Object.assign(state, idleTranslator());
    state.job.language = request.name === 'alm' ? 'alm' : 'pl1';
    return null;
  };

  const wantListing: Operation = () => {
    state.job = { ...state.job, list: true };
    return null;
  };

  const addFile =
    (exists: boolean): Operation =>
    (request) => {
      const { files } = state.job;
      if (files.length >= MAX_FILES) {
        return { problem: 'failed', message: `A program may have at most ${MAX_FILES} source files.` };
      }
      const bytes = exists ? new Uint8Array(request.characters) : null;
      state.job = { ...state.job, files: [...files, { name: request.name, bytes }] };
      return null;
    };

  const run: Operation = (request) => {
    if (state.job.files.length === 0) return { problem: 'failed', message: 'The translator has been given no source.' };
    return withAnswer(host.translate(state.job), (answer) => {
      request.name = answer.kind === 'include' ? answer.name : '';
      if (answer.kind === 'done') state.results = answer;
    });
  };

  const take =
    (part: (results: Results) => Uint8Array | Uint16Array): Operation =>
    (request) => {
      request.give(part(state.results));
      return null;
    };

  return [
    begin,
    wantListing,
    addFile(true),
    addFile(false),
    run,
    take(({ messages }) => encodeText(messages)),
    take(({ object }) => object ?? new Uint16Array(0)),
    take(({ listing }) => encodeText(listing)),
  ];
}
