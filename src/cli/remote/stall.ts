export function durationText(seconds: number): string {
  if (seconds < 120) return `${Math.round(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function stallNote(seconds: number): string {
  return (
    `Nothing is moving: no report has come for ${durationText(seconds)}. The jobs may be long solves, or wait behind ` +
    'others. If their messages were lost, "simplex-batch retry" queues them again.'
  );
}
