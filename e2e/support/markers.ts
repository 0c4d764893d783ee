/** Text from the badge, the views, the log, the worker channel and the proxy engine. A development bundle has all of it. */
export const DEVELOPMENT_ONLY = [
  'Open the panel',
  'Failure detail',
  'holdfast.panel',
  'holdfast.workers',
  'does not hold',
  'Precondition',
  'needs tracked state',
  'isSupersetOf',
  'was not judged',
];
