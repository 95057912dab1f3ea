// The live page's entry point.
import { render } from 'preact';
import { liveSource } from './data/live-source';
import { SourceContext } from './data/source';
import { LiveApp } from './shell/live-app';

render(
  <SourceContext.Provider value={liveSource}>
    <LiveApp />
  </SourceContext.Provider>,
  document.querySelector('#app') ?? document.body,
);
