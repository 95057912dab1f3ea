// Views ask questions. A running agent answers them, or the snapshot inside a one-file report does.
import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Answer, Params, Question } from '../../api';

/** Both are null until the first reply. */
export interface Reply<Value> {
  answer: Value | null;
  error: string | null;
}

export interface Source {
  live: boolean;
  /** A hook: the component is drawn again whenever the answer changes. */
  useAnswer<Name extends Question>(name: Name, params: Params<Name>): Reply<Answer<Name>>;
}

export const SourceContext: Context<Source | null> = createContext<Source | null>(null);

export function useSource(): Source {
  const source = useContext(SourceContext);
  if (source === null) throw new Error('A view was drawn outside a SourceContext.');
  return source;
}

export function useAnswer<Name extends Question>(name: Name, params: Params<Name>): Reply<Answer<Name>> {
  return useSource().useAnswer(name, params);
}
