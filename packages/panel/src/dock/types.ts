import type { SourceLocation } from '../../../core/src/index.ts';
import type { Feed } from '../../../feed/src/index.ts';
import type { DockState } from './dock-state.ts';
import type { PageLog } from './page-log.ts';

export type Theme = 'system' | 'light' | 'dark';
export type Corner = 'bottom-right' | 'bottom-left' | 'top-right' | 'top-left';
export type Tab = 'failures' | 'objects' | 'graph' | 'queries';

/** Options of `mountPanel`, and the props of `<Panel />`. */
export interface PanelOptions {
  /** An element for the panel to fill. Without one it docks to the window, behind a corner badge. */
  target?: Element | null;
  /** The page's Content-Security-Policy nonce, for browsers that have no constructable style sheets. */
  nonce?: string;
  /** Default `'system'`. */
  theme?: Theme;
  /** Whether the docked panel starts open. Default: as it was left. */
  open?: boolean;
  /** The badge's corner, or false for no badge: Alt+Shift+H still opens the panel. Default `'bottom-right'`. */
  badge?: boolean | Corner;
  /** Whether to fetch the page's scripts and source maps, for true lines. Default: yes, unless its scripts have a nonce. */
  readSource?: boolean;
}

/** A mounted panel. */
export interface PanelHandle {
  unmount(): void;
}

/** What the place that shows the panel can do with a location. */
export interface Host {
  codeFrame?: Feed['codeFrame'];
  /** Goes to the line in an editor. */
  open?: (location: SourceLocation) => void;
  /** Scrolls an editor that is already in view, when a failure is picked. */
  reveal?: (location: SourceLocation) => void;
}

/** What the views can ask of the dock around them. */
export interface Frame {
  close?: () => void;
  /** Where it is docked when the views first render. */
  side?: DockState['side'];
  moveTo?: (side: DockState['side']) => void;
  resize?: (size: number) => void;
  /** Says whether the browser allowed the window. */
  popOut?: () => boolean;
}

/** A table, or with `node` one of its rows. */
export interface Selection {
  group: string;
  node?: string;
}

export interface UiOptions extends Omit<Host, 'codeFrame'> {
  /** The user has picked something in the panel. It says whether the host has shown its rows. */
  onSelect?: (selection: Selection) => boolean;
  feed: Feed;
  nonce?: string;
  theme?: Theme;
  frame?: Frame;
}

export type LocalOptions = Omit<UiOptions, 'feed'> & Pick<PanelOptions, 'readSource'>;

/** Why an empty list of failures is not the whole story, such as that the program crashed. */
export interface Caveat {
  title: string;
  text: string;
  isBad?: boolean;
}

/** The rendered views. */
export interface Ui {
  setFeed(feed: Feed): void;
  select(selection: Selection): void;
  setCaveat(caveat: Caveat | undefined): void;
  /** `failure` picks one, by its place in the list. */
  showTab(tab: Tab, failure?: number): void;
  focus(): void;
  unmount(): void;
}

/** Loads the views, and React with them. */
export type LoadUi = () => Promise<{
  renderLocalUi: (element: HTMLElement, page: PageLog, host: Host, options: LocalOptions) => Ui;
}>;
