import { FORMATS } from './formats';

const lines = ['<!channel> & <https://a.example|b>\n*c* [d](e)', '<'.repeat(5000)];

test("Slack gets users' text escaped, as plain text, and within its limit", () => {
  const { content } = FORMATS.slack({ lines });
  expect(JSON.stringify(content)).not.toMatch(/[<>]/);
  expect(content).toMatchObject({
    mrkdwn: false,
    blocks: [
      {
        text: {
          type: 'plain_text',
          text: '&lt;!channel&gt; &amp; &lt;https://a.example|b&gt; *c* [d](e)',
        },
      },
      { text: { text: expect.stringMatching(/^(&lt;){1,749}…$/) } },
    ],
  });
});

test("Teams gets users' text only in text runs, which it does not read as Markdown", () => {
  const [{ content: card }] = FORMATS.teams({ lines }).content.attachments;
  expect(card.body).toMatchObject([
    { type: 'RichTextBlock', inlines: [{ type: 'TextRun', text: lines[0].replace('\n', ' ') }] },
    { type: 'RichTextBlock', inlines: [{ type: 'TextRun' }] },
  ]);
});
