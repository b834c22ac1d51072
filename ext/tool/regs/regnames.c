/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/regnames.h"

#include <string.h>

#define MAX_NAME 128

#define ENDS \
  "END TAIL NULL EOF EOT EOL TERM TERMINATOR TERMINATE ENDMARKER ENDMARK"
#define MICROSECONDS "US USEC USECS UDELAY USLEEP DELAYUS"
#define DELAYS \
  "DELAY DLY WAIT SLEEP PAUSE MDELAY MSLEEP UDELAY USLEEP DELAYMS DELAYUS"
#define FILLERS \
  "REG REGS REGISTER TABLE TBL TAB TOK TOKEN LIST REGLIST ARRAY SEQ SEQUENCE " \
  "SCRIPT SETTING SETTINGS SENSOR CAM I2C CMD OP FLAG MARK MARKER TAG OF MS " \
  "MSEC TIME WRITE E"

/* Copies the next word in capitals. FALSE at the end. */
static gboolean
take_word (const gchar **name, gchar word[MAX_NAME])
{
  const gchar *at = *name + strspn (*name, "_-");
  gsize length = 0;

  while (*at && *at != '_' && *at != '-' && length + 1 < MAX_NAME) {
    word[length++] = g_ascii_toupper (*at++);
    if (g_ascii_isupper (*at) &&
        (g_ascii_islower (at[-1]) || g_ascii_islower (at[1])))
      break;
  }
  word[length] = 0;
  *name = at;
  return length > 0;
}

static gboolean
is_among (const gchar *word, const gchar *words)
{
  const gsize length = strlen (word);

  for (const gchar *at = words; (at = strstr (at, word)); at++) {
    if ((at == words || at[-1] == ' ') && (!at[length] || at[length] == ' '))
      return TRUE;
  }
  return FALSE;
}

gboolean
tool_name_has (const gchar *name, const gchar *words)
{
  gchar word[MAX_NAME];

  while (take_word (&name, word)) {
    if (is_among (word, words))
      return TRUE;
  }
  return FALSE;
}

ToolMarker
tool_name_to_marker (const gchar *name)
{
  if (tool_name_has (name, DELAYS))
    return tool_name_has (name, MICROSECONDS) ? TOOL_MARKER_DELAY_US
                                              : TOOL_MARKER_DELAY_MS;
  return tool_name_has (name, ENDS) ? TOOL_MARKER_END : TOOL_MARKER_NONE;
}

gboolean
tool_name_is_only_marker (const gchar *name)
{
  const gchar *rest = name;
  gchar word[MAX_NAME];

  for (guint i = 0; take_word (&rest, word); i++) {
    /* The first two may name a chip, as in SENSOR_IMX219_END. */
    if (!is_among (word, ENDS " " DELAYS " " MICROSECONDS " " FILLERS) &&
        !(i < 2 && strpbrk (word, G_CSET_DIGITS) && strlen (word) > 3))
      return FALSE;
  }
  return tool_name_to_marker (name) != TOOL_MARKER_NONE;
}

ToolColumn
tool_name_to_column (const gchar *name)
{
  static const struct
  {
    const gchar *words;
    ToolColumn column;
  } kinds[] = {
    { MICROSECONDS, TOOL_COLUMN_DELAY_US },
    { DELAYS " MS", TOOL_COLUMN_DELAY_MS },
    { "MASK MSK", TOOL_COLUMN_MASK },
    { "LEN LENGTH SIZE WIDTH BYTES BITS TYPE OP CMD FLAG FLAGS TOKEN",
        TOOL_COLUMN_WIDTH },
    { "SLAVE SLV DEV DEVICE CHIP SID", TOOL_COLUMN_CHIP },
    { "VAL VALUE DATA DAT DEF REGVAL REGDATA PARA", TOOL_COLUMN_VALUE },
    { "NAME COMMENT DESC SKIP", TOOL_COLUMN_SKIP },
    { "REG REGISTER REGADDR SUBADDR OFFSET", TOOL_COLUMN_ADDRESS },
    { "I2C", TOOL_COLUMN_CHIP },
    { "ADDR ADDRESS ADR", TOOL_COLUMN_ADDRESS },
  };

  for (guint i = 0; i < G_N_ELEMENTS (kinds); i++) {
    if (!tool_name_has (name, kinds[i].words))
      continue;
    /* An address's width is the bus's. */
    return kinds[i].column == TOOL_COLUMN_WIDTH &&
            tool_name_has (name, "ADDR ADDRESS")
        ? TOOL_COLUMN_SKIP
        : kinds[i].column;
  }
  return TOOL_COLUMN_UNKNOWN;
}

guint
tool_name_to_bytes (const gchar *name)
{
  static const gchar *const words[] = {
    "8 8BIT 08BIT 8BITS U8 BYTE REG8 WRITE8",
    "16 16BIT 16BITS U16 WORD REG16 WRITE16", "24 24BIT 24BITS",
    "32 32BIT 32BITS U32 DWORD REG32 WRITE32"
  };
  gchar word[MAX_NAME];
  guint bytes = 0;

  /* The last counts, as in write_16_8. */
  while (take_word (&name, word)) {
    for (guint i = 0; i < G_N_ELEMENTS (words); i++)
      bytes = is_among (word, words[i]) ? i + 1 : bytes;
  }
  return bytes;
}
