/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tokens of C. Any text has some, so that a table may stand in a manual. */

#pragma once

#include <glib.h>

typedef enum
{
  TOOL_TOKEN_NAME,
  TOOL_TOKEN_NUMBER,
  TOOL_TOKEN_STRING,
  TOOL_TOKEN_OTHER,
} ToolTokenKind;

/* A macro that a token has come out of, and the one that this has. */
typedef struct _ToolOrigin
{
  const gchar *macro;
  const struct _ToolOrigin *outer;
} ToolOrigin;

typedef struct
{
  const gchar *text;
  const gchar *file;
  const ToolOrigin *origin;
  guint line;
  guint8 kind;
  guint8 begins_line;
  guint8 follows_space;
} ToolToken;

/* From @at to before @end. */
typedef struct
{
  const ToolToken *at;
  const ToolToken *end;
} ToolSpan;

/* An array of ToolToken, whose texts live in @strings. Lines end in LF. */
GArray *tool_tokenize (const gchar *text, const gchar *file,
    GStringChunk *strings, GError **error);

ToolSpan tool_span_of (const GArray *tokens);

static inline gboolean
tool_span_is_empty (ToolSpan span)
{
  return span.at >= span.end;
}

/* Whether it begins with that token. */
gboolean tool_span_sees (ToolSpan span, const gchar *text);

/* The same, which it then passes. */
gboolean tool_span_takes (ToolSpan *span, const gchar *text);

/* Passes and returns all up to the first of the characters @stops that is in no
 * bracket, or a closing bracket that has not been opened. That is left. */
ToolSpan tool_span_take_until (ToolSpan *span, const gchar *stops);

/* For a @span that begins with a bracket: passes its partner, and gives what is
 * @inside. FALSE if there is none. */
gboolean tool_span_take_brackets (ToolSpan *span, ToolSpan *inside);

/* Its start, for a message. */
gchar *tool_span_quote (ToolSpan span);

/* GST_CAM_ERROR_CONFIG with the token's file and line. Returns FALSE. */
gboolean tool_token_fail (const ToolToken *token, GError **error,
    const gchar *format, ...) G_GNUC_PRINTF (3, 4);
