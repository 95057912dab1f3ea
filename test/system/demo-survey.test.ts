// The demo's survey, at a higher speed, into the real agent in every region.
import t from 'tap';
import { demoDevices, startDemoSurvey } from '../../agent/sim/demo';
import { SLOWEST_SURVEY_SF, resemblesCampaign } from '../sim/support';
import { startAgent } from '../support/agent';

t.jobs = 2;
for (const region of Object.keys(SLOWEST_SURVEY_SF)) {
  t.test(region, async (t) => {
    const devices = demoDevices();
    const agent = await startAgent(t, { devices, args: ['--region', region] });
    const udp = { host: '127.0.0.1', port: agent.udpPort };
    const demo = startDemoSurvey({ devices, udp, region, surveySeconds: 3 });
    t.teardown(demo.stop);
    await Promise.race([demo.surveyed, demo.done]);
    const { surveys, skipped } = await agent.reportWhen(
      'nine finished sites',
      (report) => report.surveys.filter(({ state }) => state === 'complete').length === 9,
    );
    resemblesCampaign(t, region, (site, sf) => 1 - surveys.find((survey) => survey.site === site).sf[sf].per);
    t.same(
      surveys.map(({ sf }) => sf[9].sent),
      Array(9).fill(50),
    );
    t.same(
      surveys.filter(({ position }) => position === null),
      [],
      'dead sites too are on the map',
    );
    t.same(skipped, {});
    demo.stop();
    await t.resolves(demo.done);
  });
}
