import { traceFile } from '../trace-file.ts';
import { isOwnFile, isUsersFile } from './node-file.ts';

/** The part of webpack's loader context that is used. Turbopack has most of it. */
export interface LoaderContext {
  resourcePath: string;
  mode?: string;
  _compiler?: { options?: { devtool?: unknown } };
  getOptions?(): { nodeModules?: boolean };
  emitWarning(warning: Error): void;
  callback(error: null, code: string, map?: unknown): void;
}

/** A webpack and Turbopack loader that traces writes. In a production build it does nothing. */
export function loader(this: LoaderContext, code: string, earlierMap?: unknown): void {
  const { resourcePath: file } = this;
  const isProduction = this.mode === 'production' || process.env.NODE_ENV === 'production';
  const isWanted = this.getOptions?.().nodeModules ? !isOwnFile(file) : isUsersFile(file);
  const warn = (message: string): void => this.emitWarning(new Error(`[holdfast] ${message}`));
  const repeatImportLines = this._compiler?.options?.devtool === 'eval';
  const traced =
    isWanted &&
    !isProduction &&
    traceFile(code, { file, loadRuntime: true, repeatImportLines, earlierMap, warn });
  if (traced) this.callback(null, traced.code, JSON.parse(traced.map));
  else this.callback(null, code, earlierMap);
}
