/* TeleDisk 1 packs with LZW in blocks of 12-bit codes, and TeleDisk 2 with Yoshizaki and Okumura's LZHUF. */
#include "codecs/formats/sectors/fx-td0-expand.h"

#define N_LITERALS 256

#define N_CODES 4096
#define CODE_NIBBLES 3

#define SHORTEST_MATCH 3
#define LONGEST_MATCH 60
#define N_SYMBOLS (N_LITERALS + LONGEST_MATCH - SHORTEST_MATCH + 1)
#define N_NODES (2 * N_SYMBOLS - 1)
#define ROOT (N_NODES - 1)
#define MAX_WEIGHT 0x8000
#define PLAIN_DISTANCE_BITS 6

/* Copies earlier output a byte at a time, since it may run into itself. Before the start there are spaces. */
static void
repeat (GByteArray *out, guint distance, guint count)
{
  guint at = out->len;

  fx_put_run (out, ' ', count);
  for (; at < out->len; at++)
    if (at >= distance)
      out->data[at] = out->data[at - distance];
}

/* Each new code stands for one string of the output and the byte after it, so a range of the output describes it. */
static gboolean
expand_block (const guint8 *bytes, gsize nibbles, GByteArray *out)
{
  FxRange strings[N_CODES];
  guint next = N_LITERALS;

  for (gsize at = 0; at + CODE_NIBBLES <= nibbles; at += CODE_NIBBLES)
    {
      guint code = fx_get_le16 (bytes + at / 2) >> (at % 2 * 4) & (N_CODES - 1);
      guint start = out->len;

      if (code >= next || out->len > FX_MAX_SECTOR_BYTES)
        return FALSE;
      if (code < N_LITERALS)
        fx_put_u8 (out, code);
      else
        repeat (out, start - strings[code].start, fx_range_length (strings[code]));
      if (next < N_CODES)
        strings[next++] = (FxRange){ start, out->len + 1 };
    }
  return TRUE;
}

GBytes *
fx_td0_expand_lzw (FxReader *reader)
{
  GByteArray *out = g_byte_array_new ();
  const guint8 *header;

  while ((header = fx_reader_take (reader, 2, NULL)) != NULL)
    {
      gsize nibbles = MIN (fx_get_le16 (header), 2 * fx_reader_left (reader));

      if (!expand_block (fx_reader_take (reader, (nibbles + 1) / 2, NULL), nibbles, out))
        break;
    }
  return g_byte_array_free_to_bytes (out);
}

typedef struct
{
  guint weight;
  guint child; /* The first of two neighbours, or N_NODES plus the symbol. */
} Node;

/* An adaptive Huffman tree, with its nodes in order of weight. */
typedef struct
{
  Node nodes[N_NODES];
  guint parents[N_NODES + N_SYMBOLS];
  const guint8 *bytes;
  gsize n_bits;
  gsize bit;
} Decoder;

/* Some files end inside their last symbol, whose missing bits are zeros. */
static guint
read_bit (Decoder *self)
{
  gsize bit = self->bit++;

  return bit < self->n_bits ? self->bytes[bit / 8] >> (7 - bit % 8) & 1 : 0;
}

static void
adopt (Decoder *self, guint node)
{
  guint child = self->nodes[node].child;

  self->parents[child] = node;
  if (child < N_NODES)
    self->parents[child + 1] = node;
}

/* The leaves are the first nodes. */
static void
grow_tree (Decoder *self)
{
  for (guint count = N_SYMBOLS, child = 0; count < N_NODES; count++, child += 2)
    {
      Node joined = { self->nodes[child].weight + self->nodes[child + 1].weight, child };
      guint at = count;

      for (; self->nodes[at - 1].weight > joined.weight; at--)
        self->nodes[at] = self->nodes[at - 1];
      self->nodes[at] = joined;
    }
  for (guint node = 0; node < N_NODES; node++)
    adopt (self, node);
}

static void
halve_weights (Decoder *self)
{
  guint count = 0;

  for (guint node = 0; node < N_NODES; node++)
    if (self->nodes[node].child >= N_NODES)
      self->nodes[count++] = (Node){ (self->nodes[node].weight + 1) / 2, self->nodes[node].child };
  grow_tree (self);
}

static void
count_symbol (Decoder *self, guint symbol)
{
  if (self->nodes[ROOT].weight == MAX_WEIGHT)
    halve_weights (self);
  for (guint node = self->parents[N_NODES + symbol]; node != ROOT; node = self->parents[node])
    {
      Node heavier = { self->nodes[node].weight + 1, self->nodes[node].child };
      guint place = node;

      while (place + 1 < ROOT && self->nodes[place + 1].weight < heavier.weight)
        place++;
      self->nodes[node] = self->nodes[place];
      self->nodes[place] = heavier;
      adopt (self, node);
      adopt (self, place);
      node = place;
    }
  self->nodes[ROOT].weight++;
}

static guint
read_symbol (Decoder *self)
{
  guint child = self->nodes[ROOT].child;

  while (child < N_NODES)
    child = self->nodes[child + read_bit (self)].child;
  count_symbol (self, child - N_NODES);
  return child - N_NODES;
}

/* The high bits have a fixed canonical code. */
static guint
read_distance (Decoder *self)
{
  static const guint codes_of_length[] = { 0, 0, 1, 3, 8, 12, 24, 16 };
  guint code = 0, value = 0;

  for (guint i = 0; i < G_N_ELEMENTS (codes_of_length); i++)
    {
      code = code << 1 | read_bit (self);
      if (code < codes_of_length[i])
        break;
      code -= codes_of_length[i];
      value += codes_of_length[i];
    }
  value += code;
  for (guint i = 0; i < PLAIN_DISTANCE_BITS; i++)
    value = value << 1 | read_bit (self);
  return value + 1;
}

GBytes *
fx_td0_expand_lzhuf (FxReader *reader)
{
  Decoder self = { .bytes = reader->data + reader->pos, .n_bits = 8 * fx_reader_left (reader) };
  GByteArray *out = g_byte_array_new ();

  for (guint symbol = 0; symbol < N_SYMBOLS; symbol++)
    self.nodes[symbol] = (Node){ 1, N_NODES + symbol };
  grow_tree (&self);
  while (self.bit < self.n_bits && out->len < FX_MAX_SECTOR_BYTES)
    {
      guint symbol = read_symbol (&self);

      if (symbol < N_LITERALS)
        fx_put_u8 (out, symbol);
      else
        repeat (out, read_distance (&self), symbol - N_LITERALS + SHORTEST_MATCH);
    }
  return g_byte_array_free_to_bytes (out);
}
