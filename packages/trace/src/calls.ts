// Calls that change an object: its own changing methods, and `Object.assign` with its like.
import { TRACE_HOOKS as HOOKS } from '../../core/src/index.ts';
import { printed } from './error-text.ts';
import { borrowedMethodOf, isFresh, lastOptionalLink, staticWriterOf, takesCallApart } from './receivers.ts';
import { assigning, rootOf, type Site } from './site.ts';
import { isFunction, isQuiet, keyOf, nextToken, type Node } from './syntax.ts';

const isSpread = ({ type }: Node): boolean => type === 'SpreadElement';

/**
 * Calls a hook after the last argument, which leaves the text of the call as it is. `makeCall` gets the code of the
 * first `wanted` arguments, or undefined if a spread hides them. `prepare` makes the edits that come before.
 */
function hookAfterArguments(
  site: Site,
  wanted: number,
  makeCall: (args: string[] | undefined) => string,
  prepare?: (before: string[], checksLate: boolean) => void,
): void {
  const { node, outer, fixed, order } = site.candidate;
  const args = node.arguments;
  const last = args.at(-1);
  // Nothing can follow a last spread without changing its TypeError, so the hook then runs before the arguments.
  const endsInSpread = !!last && isSpread(last);
  const quiet = endsInSpread || args.every(isQuiet);
  // If `?.` skips the arguments, a hook in front of the call must not evaluate them.
  const maySkip = !prepare && !!lastOptionalLink(node.callee);
  const hidden = args.slice(0, wanted).some(isSpread) || (endsInSpread && (!!prepare || maySkip));
  const needed = hidden ? [] : args.slice(0, wanted);
  const isKept = (arg: Node): boolean => !(quiet ? site.isRepeatable(arg) : site.isConstant(arg));
  // A function keeps the name that stacks give it only if it stays a plain argument.
  const texts = needed.map((arg, index) =>
    isFunction(arg) && index ? '0' : isKept(arg) ? site.variable(`a${index}_`) : site.textOf(arg),
  );
  const kept = needed.filter((arg, index) => isKept(arg) && texts[index] !== '0');
  if (endsInSpread && (fixed || kept.length)) return;
  const hook = site.hook(makeCall(hidden ? undefined : texts));
  const { dones } = hook;
  // A missing method throws after the arguments. Testing for it beside the hook lets the engine inline the call.
  const hookIsLast =
    !endsInSpread && args.every((arg) => kept.includes(arg) || isFunction(arg) || site.isRepeatable(arg));
  const check =
    prepare && hookIsLast ? `typeof ${site.variable('m')}=="function"||(${throwerOf(site)})(),` : '';
  const code = check + hook.code;
  // An optional chain may skip the arguments, and with them the hook.
  const reset = outer !== node && dones.length ? [`${dones[0]}=0`] : [];
  if (!prepare && !fixed && quiet && !kept.length && (!maySkip || endsInSpread))
    return site.surround([code], dones);

  // A call that is taken apart has its marks where the method is named.
  const marks = prepare ? site.marks.splice(0) : [];
  site.surround(reset, dones, () => {
    const hasRun = !!prepare && quiet && !kept.length;
    prepare?.(hasRun ? [...marks, code] : marks, !check);
    for (const arg of kept) site.capture(arg, `a${needed.indexOf(arg)}_`, arg === last ? code : '');
    if (hasRun || (last && kept.includes(last))) return;
    if (!last) site.file.edits.open(node.end - 1, order, `...(${code},[])`);
    else if (isQuiet(last)) site.wrap(last, `(${code},`, ')');
    else site.capture(last, 'v', code);
  });
}

function methodCall(
  site: Site,
  owner: string,
  method: string,
  named: Node,
  count: number,
  args: string[] | undefined,
): string {
  return `${HOOKS}.call(${[owner, `"${method}"`, site.describe(named), args ? count : -1, ...(args ?? [])].join()})`;
}

/** Built-ins, reached without any name that the file could have declared for something else. */
const FUNCTION_CALL = '"".at.call';
const TYPE_ERROR = '((()=>{try{null.a}catch(e){return e.constructor}})())';

/** A function that throws what calling a method that is none would have thrown. */
function throwerOf(site: Site): string {
  const { node, iterated } = site.candidate;
  const message = `${printed(node.callee)} is not a function${iterated ? ' or its return value is not iterable' : ''}`;
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `()=>{throw new ${site.candidate.scope.find('TypeError') ? TYPE_ERROR : 'TypeError'}(${JSON.stringify(message).replace(/[/\u2028\u2029]/g, escape)})}`;
}

/**
 * `a.b.push(x)` becomes `(t=a.b, m=t.push, call.call(m, t, x))`, so that `a.b` and `push` are read once. `call` is
 * borrowed from a built-in, since `m` may be a proxy.
 */
function takeApart(site: Site, before: string[], checksLate: boolean): void {
  const { node, order } = site.candidate;
  const { code, edits } = site.file;
  const { callee } = node;
  const [owner, method] = [site.variable('t'), site.variable('m')];
  const link = lastOptionalLink(callee);
  // The part before the last `?.` gives undefined for any link before that, too.
  edits.wrap(node, order, `(${link ? '(' : ''}${assigning(owner)}`, link ? '))' : ')');
  if (link) {
    const dot = link.computed ? '' : '.';
    const rest = link === callee ? assigning(method) + owner : assigning(owner) + owner;
    edits.open(nextToken(code, link.object.end), order, `)==null?void 0:(${rest}${dot}`, '?.');
  }
  if (link !== callee) edits.open(nextToken(code, callee.object.end), order, `,${assigning(method)}${owner}`);
  const callable = checksLate ? `typeof ${method}=="function"?${method}:${throwerOf(site)}` : method;
  const apply = `${FUNCTION_CALL}.call(${callable},${owner}${node.arguments.length ? ',' : ''}`;
  // The method's name is replaced too, so that the source map gives the call the place of that name.
  const parenthesis = nextToken(code, callee.end);
  const name = /^[\w"'\] ]*$/.exec(code.slice(callee.property.start, parenthesis))?.[0] ?? '';
  edits.open(parenthesis - name.length, order, [name, ...before, apply].join(), `${name}(`);
}

function traceMethod(site: Site): void {
  const { node } = site.candidate;
  const { object } = node.callee;
  const method = keyOf(node.callee)!;
  const wanted = method === 'fill' ? 3 : 2;
  const count = node.arguments.some(isSpread) ? 3 : node.arguments.length;
  if (takesCallApart(node, site.candidate)) {
    // Now that it has a shape of its own, it can be wrapped.
    site.candidate.fixed = false;
    const makeCall = (args: string[] | undefined): string =>
      methodCall(site, site.variable('t'), method, object, count, args);
    return hookAfterArguments(site, wanted, makeCall, (before, checksLate) =>
      takeApart(site, before, checksLate),
    );
  }
  // The arguments could change what a name means, but the record of another object is dropped as no change.
  const owner = isFresh(object) ? undefined : site.lookUp(object);
  if (owner) hookAfterArguments(site, wanted, (args) => methodCall(site, owner, method, object, count, args));
}

export function traceCall(site: Site): void {
  const { node, scope } = site.candidate;
  const args = node.arguments;
  const [writer, borrowed] = [staticWriterOf(node), borrowedMethodOf(node)];
  if (!writer && !borrowed) return traceMethod(site);
  const [target] = args;
  if (!target || isSpread(target) || isFresh(target) || (writer && scope.find(node.callee.object.name)))
    return;
  if (/^(module|exports)$/.test(rootOf(target).name)) return;

  const merges = /assign|defineProperties/.test(writer ?? '');
  const known = args.some(isSpread) ? 1 : merges ? args.length : borrowed ? 1 : 2;
  if (!merges && !borrowed && (known < 2 || args.length < 2)) return;
  if (lastOptionalLink(node.callee)) return;
  hookAfterArguments(site, known, (texts) => {
    const [owner, ...rest] = texts!;
    if (borrowed) return methodCall(site, owner!, borrowed, target, 0, undefined);
    const description = site.describe(target);
    if (merges) return `${HOOKS}.assign(${owner},${description}${rest.length ? `,[${rest.join()}]` : ''})`;
    return `${HOOKS}.${writer === 'Reflect.deleteProperty' ? 'remove' : 'set'}(${owner},${rest[0]},${description})`;
  });
}
