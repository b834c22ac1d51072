/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camtune
 *
 * Passes frames on untouched, and serves a page on which the camera elements
 * upstream are tuned.
 *
 * |[
 * gst-launch-1.0 camsrc ! camctrl ! camtune ! fakesink
 * ]|
 */

#include "ext/camtune/gstcamtune.h"

#include "ext/camtune/gstcamtuneserver.h"
#include "gst/props/gstcamprop.h"

#define DEFAULT_ADDRESS "127.0.0.1"

struct _GstCamTune
{
  GstBaseTransform parent;

  /* Under the object lock. */
  gchar *address;
  guint port;
  gchar *token;
  gchar *url;

  /* From start to stop. */
  GstCamTuneWatch *watch;
  GstCamTuneServer *server;
};

#define SETTING(KIND, member) \
  GST_CAM_PROP_MEMBER (KIND, GstCamTune, member), \
      .effect = GST_CAM_EFFECT_NEXT_START

static const GstCamProp props[] = {
  { { "address", "Address",
        "The IP address to listen on; any but loopback needs a token" },
      SETTING (STRING, address), .initial_text = DEFAULT_ADDRESS },
  { { "port", "Port", "The TCP port (0 = any free one)" }, SETTING (UINT, port),
      GST_CAM_PROP_RANGE (0, G_MAXUINT16, 8080) },
  { { "token", "Token", "A secret that clients must show" },
      SETTING (STRING, token) },
  { { "url", "URL", "Where the page is, from PAUSED on" },
      GST_CAM_PROP_MEMBER (STRING, GstCamTune, url), .read_only = TRUE },
};

G_DEFINE_TYPE (GstCamTune, gst_cam_tune, GST_TYPE_BASE_TRANSFORM)

static gboolean
gst_cam_tune_stop (GstBaseTransform *trans)
{
  GstCamTune *self = GST_CAM_TUNE (trans);

  g_clear_pointer (&self->server, gst_cam_tune_server_free);
  g_clear_pointer (&self->watch, gst_cam_tune_watch_free);
  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->url, g_free);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_cam_tune_start (GstBaseTransform *trans)
{
  GstCamTune *self = GST_CAM_TUNE (trans);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *address = NULL;
  g_autofree gchar *token = NULL;
  guint port;
  gchar *url;

  g_object_get (
      self, "address", &address, "port", &port, "token", &token, NULL);
  self->watch = gst_cam_tune_watch_new (GST_ELEMENT (self));
  self->server = gst_cam_tune_server_new (GST_ELEMENT (self), self->watch,
      address && address[0] ? address : DEFAULT_ADDRESS, (guint16) port,
      token && token[0] ? token : NULL, &error);
  if (!self->server) {
    gst_cam_tune_stop (trans);
    GST_ELEMENT_ERROR (
        self, RESOURCE, OPEN_READ_WRITE, ("%s", error->message), (NULL));
    return FALSE;
  }

  url = gst_cam_tune_server_get_url (self->server);
  /* Standard output may be carrying the frames. */
  g_printerr ("camtune: %s\n", url);
  GST_OBJECT_LOCK (self);
  self->url = url;
  GST_OBJECT_UNLOCK (self);
  g_object_notify (G_OBJECT (self), "url");
  return TRUE;
}

static GstFlowReturn
gst_cam_tune_transform_ip (GstBaseTransform *trans, GstBuffer *buffer)
{
  gst_cam_tune_watch_offer (
      GST_CAM_TUNE (trans)->watch, GST_BASE_TRANSFORM_SINK_PAD (trans), buffer);
  return GST_FLOW_OK;
}

static void
gst_cam_tune_set_property (GObject *object, guint id, const GValue *value,
    G_GNUC_UNUSED GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_cam_prop_set (&props[id - 1], object, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_cam_tune_get_property (
    GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_cam_prop_get (&props[id - 1], object, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_cam_tune_finalize (GObject *object)
{
  gst_cam_props_clear (props, G_N_ELEMENTS (props), object);
  G_OBJECT_CLASS (gst_cam_tune_parent_class)->finalize (object);
}

static void
gst_cam_tune_init (GstCamTune *self)
{
  gst_cam_props_init (props, G_N_ELEMENTS (props), self);
  gst_base_transform_set_passthrough (GST_BASE_TRANSFORM (self), TRUE);
}

static void
gst_cam_tune_class_init (GstCamTuneClass *klass)
{
  static GstStaticPadTemplate sink =
      GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
          GST_STATIC_CAPS ("video/x-raw; video/x-bayer"));
  static GstStaticPadTemplate src = GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC,
      GST_PAD_ALWAYS, GST_STATIC_CAPS ("video/x-raw; video/x-bayer"));
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  object_class->set_property = gst_cam_tune_set_property;
  object_class->get_property = gst_cam_tune_get_property;
  object_class->finalize = gst_cam_tune_finalize;
  transform_class->start = gst_cam_tune_start;
  transform_class->stop = gst_cam_tune_stop;
  transform_class->transform_ip = gst_cam_tune_transform_ip;

  gst_cam_props_install (object_class, props, G_N_ELEMENTS (props), 1);
  gst_element_class_add_static_pad_template (element_class, &sink);
  gst_element_class_add_static_pad_template (element_class, &src);
  gst_element_class_set_static_metadata (element_class, "Camera tuner",
      "Filter/Analyzer/Video", "Tunes a running camera from a browser",
      "The gst-plugins-cam project");
}
