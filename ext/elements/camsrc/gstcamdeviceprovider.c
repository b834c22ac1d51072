/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamdeviceprovider.h"

#include <gio/gio.h>

#include "ext/elements/camsrc/gstcamsrc.h"
#include "ext/elements/negotiate/gstcammodecaps.h"
#include "ext/io/gstcamlog.h"
#include "ext/platforms/gstcamdiscover.h"

/* A driver makes its nodes one by one, and udev then sets their permissions. */
#define SETTLE_TIME_MS 250

#define GST_TYPE_CAM_DEVICE (gst_cam_device_get_type ())
G_DECLARE_FINAL_TYPE (GstCamDevice, gst_cam_device, GST, CAM_DEVICE, GstDevice)

struct _GstCamDevice
{
  GstDevice parent;

  /* The values of camsrc's properties. */
  gchar *device;
  guint camera;

  gchar *video_path;
  /* Stays the same from one search to the next. */
  gchar *identity;
  /* Its node has been deleted; only the provider's thread uses this. */
  gboolean unplugged;
};

G_DEFINE_TYPE (GstCamDevice, gst_cam_device, GST_TYPE_DEVICE)

static gboolean
gst_cam_device_reconfigure_element (GstDevice *device, GstElement *element)
{
  GstCamDevice *self = GST_CAM_DEVICE (device);

  if (!GST_IS_CAM_SRC (element))
    return FALSE;

  g_object_set (element, "device", self->device, "camera", self->camera, NULL);
  return TRUE;
}

static GstElement *
gst_cam_device_create_element (GstDevice *device, const gchar *name)
{
  GstElement *element = gst_element_factory_make ("camautosrc", name);

  if (element)
    gst_cam_device_reconfigure_element (device, element);
  return element;
}

static void
gst_cam_device_finalize (GObject *object)
{
  GstCamDevice *self = GST_CAM_DEVICE (object);

  g_free (self->device);
  g_free (self->video_path);
  g_free (self->identity);
  G_OBJECT_CLASS (gst_cam_device_parent_class)->finalize (object);
}

static void
gst_cam_device_init (G_GNUC_UNUSED GstCamDevice *self)
{
}

static void
gst_cam_device_class_init (GstCamDeviceClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_cam_device_finalize;
  GST_DEVICE_CLASS (klass)->create_element = gst_cam_device_create_element;
  GST_DEVICE_CLASS (klass)->reconfigure_element =
      gst_cam_device_reconfigure_element;
}

struct _GstCamDeviceProvider
{
  GstDeviceProvider parent;

  /* These exist while the provider is started. */
  GMainContext *context;
  GFileMonitor *monitor;
  GThread *thread;
  /* Atomic. */
  gint stopping;

  /* The thread's own while it runs. The base class owns the devices. */
  GList *announced;
  GSource *timer;
};

G_DEFINE_TYPE (
    GstCamDeviceProvider, gst_cam_device_provider, GST_TYPE_DEVICE_PROVIDER)

/* A camera that is in use cannot be asked, so it gets camsrc's template. */
static GstCaps *
probe_caps (GstCamSys *sys, const gchar *video_path, guint index)
{
  const GstCamOptions options = { 0 };
  const GstCamModeConstraints constraints = { 0 };
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamCamera) camera =
      gst_cam_discover_open (sys, video_path, index, &options, &error);
  g_autoptr (GArray) modes =
      camera ? gst_cam_camera_list_modes (camera, &error) : NULL;

  if (modes)
    return gst_cam_mode_caps_list (modes, &constraints);

  GST_CAM_INFO (DISCOVER, "%s", error->message);
  return gst_cam_mode_caps_template ();
}

static GstCamDevice *
new_device (GstCamSys *sys, const GstCamLocation *location, guint index)
{
  g_autoptr (GstCaps) caps = probe_caps (sys, location->video_path, index);
  g_autoptr (GstStructure) properties =
      gst_structure_new ("camera", "device.api", G_TYPE_STRING, "v4l2",
          "device.path", G_TYPE_STRING, location->video_path, "cam.platform",
          G_TYPE_STRING, location->platform->name, NULL);

  return g_object_new (GST_TYPE_CAM_DEVICE, "display-name", location->name,
      "device-class", "Video/Source", "caps", caps, "properties", properties,
      NULL);
}

/* How many of the cameras before number @index share its node. */
static guint
count_on_node (GPtrArray *locations, guint index)
{
  const GstCamLocation *location = locations->pdata[index];
  guint count = 0;

  for (guint i = 0; i < index; i++)
    count += g_str_equal (((GstCamLocation *) locations->pdata[i])->video_path,
        location->video_path);
  return count;
}

static gint
compare_identity (gconstpointer device, gconstpointer identity)
{
  return g_strcmp0 (((const GstCamDevice *) device)->identity, identity);
}

/* Some drivers hide a camera that is in use by refusing a second open(). */
static gboolean
is_busy (GstCamSys *sys, const gchar *path)
{
  g_autoptr (GError) error = NULL;
  G_GNUC_UNUSED g_autoptr (GstCamFile) file =
      gst_cam_discover_fragile_driver (sys, path)
      ? NULL
      : gst_cam_file_open (sys, path, &error);

  return error && error->code == GST_CAM_ERROR_BUSY;
}

/* Returns the cameras that are not among @known, which it leaves unclaimed.
 * Those of @known that are no longer there are added to @gone. */
static GList *
search (GList *known, GList **gone)
{
  const gchar *system = g_getenv (GST_CAM_PROVIDER_DEVICE_VARIABLE);
  g_autoptr (GError) error = NULL;
  const gchar *name;
  g_autoptr (GstCamSys) sys = gst_cam_sys_for_device (system, &name, &error);
  g_autoptr (GPtrArray) locations = sys ? gst_cam_discover_all (sys) : NULL;
  g_autoptr (GList) missing = g_list_copy (known);
  GList *devices = NULL;

  if (!sys) {
    GST_CAM_WARNING (DISCOVER, "%s", error->message);
    return NULL;
  }

  for (guint i = 0; i < locations->len; i++) {
    const GstCamLocation *location = locations->pdata[i];
    guint index = count_on_node (locations, i);
    g_autofree gchar *identity = g_strdup_printf (
        "%s %u %s", location->video_path, index, location->name);
    GList *match = g_list_find_custom (missing, identity, compare_identity);
    /* A node's name means the machine's own kernel. */
    gboolean simulated = system && !name[0];
    GstCamDevice *device;

    if (match && !GST_CAM_DEVICE (match->data)->unplugged) {
      missing = g_list_delete_link (missing, match);
      continue;
    }

    device = new_device (sys, location, index);
    device->device = g_strdup (simulated ? system : location->video_path);
    device->camera = simulated ? i : index;
    device->video_path = g_strdup (location->video_path);
    device->identity = g_steal_pointer (&identity);
    devices = g_list_append (devices, device);
  }

  for (GList *item = missing; item; item = item->next) {
    GstCamDevice *device = item->data;

    if (device->unplugged || !is_busy (sys, device->video_path))
      *gone = g_list_append (*gone, device);
  }
  return devices;
}

static GList *
gst_cam_device_provider_probe (G_GNUC_UNUSED GstDeviceProvider *provider)
{
  g_autoptr (GList) gone = NULL;

  return search (NULL, &gone);
}

static void
announce_changes (GstCamDeviceProvider *self)
{
  g_autoptr (GList) gone = NULL;
  GList *added = search (self->announced, &gone);

  for (GList *item = gone; item; item = item->next) {
    self->announced = g_list_remove (self->announced, item->data);
    gst_device_provider_device_remove (GST_DEVICE_PROVIDER (self), item->data);
  }
  for (GList *item = added; item; item = item->next)
    gst_device_provider_device_add (GST_DEVICE_PROVIDER (self), item->data);
  self->announced = g_list_concat (self->announced, added);
}

static void
cancel_timer (GstCamDeviceProvider *self)
{
  if (self->timer)
    g_source_destroy (self->timer);
  g_clear_pointer (&self->timer, g_source_unref);
}

static gboolean
on_settled (gpointer data)
{
  announce_changes (data);
  return G_SOURCE_REMOVE;
}

static void
on_dev_changed (GstCamDeviceProvider *self, GFile *file,
    G_GNUC_UNUSED GFile *other, GFileMonitorEvent event,
    G_GNUC_UNUSED GFileMonitor *monitor)
{
  g_autofree gchar *path = g_file_get_path (file);

  /* Closing a node counts as a change of content, and a search does that. */
  if (event != G_FILE_MONITOR_EVENT_CREATED &&
      event != G_FILE_MONITOR_EVENT_DELETED &&
      event != G_FILE_MONITOR_EVENT_ATTRIBUTE_CHANGED)
    return;
  if (!g_str_has_prefix (path, "/dev/video") &&
      !g_str_has_prefix (path, "/dev/media") &&
      !g_str_has_prefix (path, "/dev/v4l-subdev"))
    return;

  /* By the time of the search, another camera may have the same node. */
  for (GList *item = self->announced; item; item = item->next) {
    GstCamDevice *device = item->data;

    if (event == G_FILE_MONITOR_EVENT_DELETED &&
        g_str_equal (device->video_path, path))
      device->unplugged = TRUE;
  }

  cancel_timer (self);
  self->timer = g_timeout_source_new (SETTLE_TIME_MS);
  g_source_set_callback (self->timer, on_settled, self, NULL);
  g_source_attach (self->timer, self->context);
}

static gpointer
follow_changes (gpointer data)
{
  GstCamDeviceProvider *self = data;

  while (!g_atomic_int_get (&self->stopping))
    g_main_context_iteration (self->context, TRUE);
  return NULL;
}

static gboolean
gst_cam_device_provider_start (GstDeviceProvider *provider)
{
  GstCamDeviceProvider *self = (GstCamDeviceProvider *) provider;
  g_autoptr (GFile) folder = g_file_new_for_path ("/dev");
  g_autoptr (GError) error = NULL;

  /* The application need not run a main loop. */
  self->context = g_main_context_new ();
  g_main_context_push_thread_default (self->context);
  self->monitor =
      g_file_monitor_directory (folder, G_FILE_MONITOR_NONE, NULL, &error);
  g_main_context_pop_thread_default (self->context);
  if (self->monitor)
    g_signal_connect_swapped (
        self->monitor, "changed", G_CALLBACK (on_dev_changed), self);
  else
    GST_CAM_WARNING (DISCOVER, "cannot follow hot-plug: %s", error->message);

  announce_changes (self);
  g_atomic_int_set (&self->stopping, FALSE);
  self->thread = g_thread_new ("camdeviceprovider", follow_changes, self);
  return TRUE;
}

static void
gst_cam_device_provider_stop (GstDeviceProvider *provider)
{
  GstCamDeviceProvider *self = (GstCamDeviceProvider *) provider;

  g_atomic_int_set (&self->stopping, TRUE);
  g_main_context_wakeup (self->context);
  g_thread_join (g_steal_pointer (&self->thread));

  cancel_timer (self);
  if (self->monitor)
    g_file_monitor_cancel (self->monitor);
  g_clear_object (&self->monitor);
  g_clear_pointer (&self->context, g_main_context_unref);
  g_clear_pointer (&self->announced, g_list_free);
}

static void
gst_cam_device_provider_init (G_GNUC_UNUSED GstCamDeviceProvider *self)
{
}

static void
gst_cam_device_provider_class_init (GstCamDeviceProviderClass *klass)
{
  GstDeviceProviderClass *provider_class = GST_DEVICE_PROVIDER_CLASS (klass);

  provider_class->probe = gst_cam_device_provider_probe;
  provider_class->start = gst_cam_device_provider_start;
  provider_class->stop = gst_cam_device_provider_stop;
  gst_device_provider_class_set_static_metadata (provider_class,
      "Camera device provider", "Source/Video", "Lists the cameras of camsrc",
      "The gst-plugins-cam project");
}
