import type { WebhookFormat } from './create-webhook.dto';
import type { WebhookMessage } from './messages';

/** Slack refuses a block of over 3,000 characters, which would hold up every later message. */
const MAX_LINE_LENGTH = 2900;
const SLACK_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

interface Body {
  readonly mediaType: string;
  readonly content: object;
}

/** Users' text goes only where neither chat reads markup, so it cannot mention, link or format. */
export const FORMATS: Record<WebhookFormat, (message: WebhookMessage) => Body> = {
  cloudevents: ({ event }) => ({ mediaType: 'application/cloudevents+json', content: event }),

  slack: ({ lines }) => ({
    mediaType: 'application/json',
    content: {
      text: shorten(lines.map(toOneLine).join(' · '), escapeForSlack),
      mrkdwn: false,
      unfurl_links: false,
      unfurl_media: false,
      blocks: lines.map((line) => ({
        type: 'section',
        text: { type: 'plain_text', text: shorten(toOneLine(line), escapeForSlack), emoji: false },
      })),
    },
  }),

  teams: ({ lines }) => ({
    mediaType: 'application/json',
    content: {
      type: 'message',
      attachments: [
        {
          contentType: 'application/vnd.microsoft.card.adaptive',
          content: {
            type: 'AdaptiveCard',
            version: '1.2',
            // A TextRun is shown as it is, whereas a TextBlock would be read as Markdown.
            body: lines.map((line, index) => ({
              type: 'RichTextBlock',
              inlines: [
                {
                  type: 'TextRun',
                  text: shorten(toOneLine(line), String),
                  weight: index === 0 ? 'Bolder' : 'Default',
                },
              ],
            })),
          },
        },
      ],
    },
  }),
};

function escapeForSlack(text: string): string {
  return text.replace(/[&<>]/g, (character) => SLACK_ENTITIES[character] ?? character);
}

/** A line break or a change of direction could make a name pass for a message of its own. */
function toOneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ');
}

function shorten(text: string, escape: (text: string) => string): string {
  let shown = '';
  for (const character of text) {
    if (shown.length >= MAX_LINE_LENGTH) return `${shown}…`;
    shown += escape(character);
  }
  return shown;
}
