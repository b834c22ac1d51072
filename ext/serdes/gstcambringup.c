/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/serdes/gstcambringup.h"

#include "ext/io/gstcamgpio.h"

#define PIN_SETTLE_MS 20
#define MODULE_RESET_MS 32
#define MODULE_BOOT_MS 100
#define DEFAULT_CLOCK_HZ 24000000

/* The line is given back at once: it can have one holder only, and that one
 * may leave before the other users. */
static gboolean
drive_pin (
    GstCamBringup *self, const gchar *name, gboolean active, GError **error)
{
  const GArray *pins = self->wiring->deserializer->pins;

  for (guint i = 0; i < pins->len; i++) {
    const GstCamBoardPin *pin = &g_array_index (pins, GstCamBoardPin, i);
    GstCamGpio *gpio;

    if (!g_str_equal (pin->name, name))
      continue;

    gpio = gst_cam_gpio_open (self->deserializer.bus->sys, pin->chip, pin->line,
        pin->number, active != pin->active_low, error);
    if (!gpio) {
      if (error && (*error)->code == GST_CAM_ERROR_FAILED)
        (*error)->code = GST_CAM_ERROR_POWER_ON;
      return FALSE;
    }
    gst_cam_gpio_close (gpio);
    gst_cam_chip_sleep_ms (&self->deserializer, PIN_SETTLE_MS);
  }
  return TRUE;
}

static gboolean
check_agreement (GstCamBringup *self, const GstCamUsers *others, GError **error)
{
  const GstCamBoardLink *wiring = self->wiring;

  if (others->links &&
      others->settings != gst_cam_users_settings (wiring->deserializer))
    return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
        "it is in use with another port, lane count, lane rate or sync "
        "source.\nGive all its cameras the same board file.");

  for (guint link = 0; link < GST_CAM_GMSL_LINKS; link++) {
    guint alias = others->serializer_aliases[link];

    if (alias && (alias == wiring->serializer_alias) != (link == wiring->index))
      return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
          "link %c is in use with the serializer alias 0x%02x.\nGive all its "
          "cameras the same board file.",
          'A' + link, alias);
  }
  return TRUE;
}

static gboolean
init_deserializer (
    GstCamBringup *self, const GstCamUsers *others, GError **error)
{
  GstCamChip *chip = &self->deserializer;

  self->step = "deserializer set-up";
  if (gst_cam_i2c_has_driver (chip->bus, chip->address))
    return gst_cam_fail (
        error, GST_CAM_ERROR_BUSY, "a kernel driver owns the chip.");
  if (!check_agreement (self, others, error) ||
      (!others->links && !drive_pin (self, "power-down", FALSE, error)))
    return FALSE;
  if (!others->links)
    gst_cam_chip_await (chip);
  if (!gst_cam_chip_identify (chip, error))
    return FALSE;

  self->has_deserializer = TRUE;
  /* A chip that has lost its settings serves none of its users. */
  if (!others->links || !chip->ops->is_initialised (chip))
    chip->ops->init (chip);
  return gst_cam_chip_finish (chip, error);
}

static gboolean
find_switch (GstCamBringup *self, const GstCamUsers *others, GError **error)
{
  GstCamChip *chip = &self->power_switch;

  self->step = "power switch set-up";
  if (chip->address && gst_cam_i2c_has_driver (chip->bus, chip->address))
    return TRUE;
  if (!others->links && !drive_pin (self, "power-switch", TRUE, error))
    return FALSE;

  self->has_switch = chip->address && gst_cam_chip_identify (chip, error);
  return self->has_switch || !chip->address;
}

static gboolean
power_module (GstCamBringup *self, GError **error)
{
  if (self->has_switch)
    self->power_switch.ops->power_cycle (&self->power_switch);
  return gst_cam_chip_finish (&self->power_switch, error);
}

static gboolean
lock_link (GstCamBringup *self, GError **error)
{
  GstCamChip *chip = &self->deserializer;
  guint gbps = self->wiring->gbps;
  guint other_gbps = gbps == 6 ? 3 : 6;
  gboolean locks_otherwise;

  self->step = "link lock";
  if (chip->ops->setup_link (chip, gbps))
    return TRUE;

  locks_otherwise = chip->ops->setup_link (chip, other_gbps);
  if (!gst_cam_chip_finish (chip, error))
    return FALSE;
  if (locks_otherwise)
    return gst_cam_fail (error, GST_CAM_ERROR_NO_LOCK,
        "wrong link rate: no lock at %u Gbit/s, but the link locks at %u "
        "Gbit/s.\nSet \"gbps\": %u for it in the board file.",
        gbps, other_gbps, other_gbps);
  return gst_cam_fail (error, GST_CAM_ERROR_NO_LOCK,
      "no lock at %u Gbit/s, nor at %u Gbit/s.\nCheck the cable and the "
      "camera's supply.",
      gbps, other_gbps);
}

/* A link in use whose serializer is not at its alias has lost power, and may
 * come back at the address at which we are about to talk to ours. */
static guint
find_mapped_links (GstCamBringup *self, const GstCamUsers *others)
{
  guint links = 0;

  for (guint link = 0; link < GST_CAM_GMSL_LINKS; link++) {
    guint alias = others->serializer_aliases[link];

    if (alias && gst_cam_chip_answers_at (&self->serializer, alias))
      links |= 1U << link;
  }
  return links;
}

static gboolean
map_addresses (GstCamBringup *self, const GstCamUsers *others,
    guint sensor_address, GError **error)
{
  const GstCamBoardLink *wiring = self->wiring;
  GstCamChip *gate = &self->deserializer;
  GstCamChip *chip = &self->serializer;

  self->step = "address mapping";
  gate->ops->set_remote_control (
      gate, find_mapped_links (self, others) | 1U << wiring->index);
  if (!gst_cam_chip_finish (gate, error))
    return FALSE;

  if (gst_cam_chip_answers_at (chip, wiring->serializer_address))
    chip->address = wiring->serializer_address;
  else if (!gst_cam_chip_answers_at (chip, wiring->serializer_alias))
    return gst_cam_fail (error, GST_CAM_ERROR_NO_ANSWER,
        "the link is locked, but no serializer answers at 0x%02x or at its "
        "alias 0x%02x.\nCheck the serializer's address in the board file; some "
        "modules use 0x62.",
        wiring->serializer_address, wiring->serializer_alias);

  self->step = "serializer identification";
  if (!gst_cam_chip_identify (chip, error))
    return FALSE;

  self->step = "address mapping";
  chip->ops->map_addresses (chip, sensor_address);
  return gst_cam_chip_finish (chip, error);
}

static gboolean
init_serializer (GstCamBringup *self, guint32 clock_hz, GError **error)
{
  const GstCamBoardLink *wiring = self->wiring;
  GstCamChip *chip = &self->serializer;

  self->step = "serializer set-up";
  chip->ops->init (chip);
  if (wiring->sync_pin >= 0)
    chip->ops->set_trigger (chip, 0);
  if (wiring->clock_pin >= 0 &&
      !chip->ops->set_clock (chip, (guint) wiring->clock_pin,
          clock_hz ? clock_hz : DEFAULT_CLOCK_HZ))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the %s gives a clock of 24 or 27 MHz, not of %u Hz.", chip->ops->name,
        clock_hz);

  if (wiring->reset_pin >= 0) {
    chip->ops->set_mfp (chip, (guint) wiring->reset_pin, FALSE);
    gst_cam_chip_sleep_ms (chip, MODULE_RESET_MS);
    chip->ops->set_mfp (chip, (guint) wiring->reset_pin, TRUE);
    gst_cam_chip_sleep_ms (chip, MODULE_BOOT_MS);
  }
  return gst_cam_chip_finish (chip, error);
}

gboolean
gst_cam_bringup_run (GstCamBringup *self, const GstCamUsers *others,
    guint sensor_address, guint32 clock_hz, GError **error)
{
  const GstCamBoardLink *wiring = self->wiring;

  if (!init_deserializer (self, others, error) ||
      !find_switch (self, others, error))
    return FALSE;

  /* This clears away what a process that died has left. */
  gst_cam_bringup_keep_links (self, others->links);
  if (others->serializer_aliases[wiring->index] &&
      gst_cam_chip_answers_at (&self->serializer, wiring->serializer_alias))
    return TRUE;

  return power_module (self, error) && lock_link (self, error) &&
      map_addresses (self, others, sensor_address, error) &&
      init_serializer (self, clock_hz, error);
}

void
gst_cam_bringup_keep_links (GstCamBringup *self, guint links)
{
  GstCamChip *chip = &self->deserializer;

  if (self->has_deserializer) {
    chip->ops->set_remote_control (chip, links);
    chip->ops->keep_links (chip, links);
    gst_cam_chip_finish (chip, NULL);
  }
  if (self->has_switch) {
    self->power_switch.ops->keep_links (&self->power_switch, links);
    gst_cam_chip_finish (&self->power_switch, NULL);
  }
}
