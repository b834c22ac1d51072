/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamdeviceprovider.h"

#include "ext/elements/gstcamoffer.h"
#include "ext/io/gstcamlog.h"
#include "ext/platforms/gstcamdiscover.h"

#define GST_TYPE_CAM_DEVICE (gst_cam_device_get_type ())
G_DECLARE_FINAL_TYPE (GstCamDevice, gst_cam_device, GST, CAM_DEVICE, GstDevice)

struct _GstCamDevice
{
  GstDevice parent;

  /* The values of camsrc's properties. */
  gchar *device;
  guint camera;
};

G_DEFINE_TYPE (GstCamDevice, gst_cam_device, GST_TYPE_DEVICE)

static gboolean
gst_cam_device_reconfigure_element (GstDevice *device, GstElement *element)
{
  GstCamDevice *self = GST_CAM_DEVICE (device);
  GstElementFactory *factory = gst_element_get_factory (element);

  if (!factory || !g_str_equal (GST_OBJECT_NAME (factory), "camsrc"))
    return FALSE;

  g_object_set (element, "device", self->device, "camera", self->camera, NULL);
  return TRUE;
}

static GstElement *
gst_cam_device_create_element (GstDevice *device, const gchar *name)
{
  GstElement *element = gst_element_factory_make ("camsrc", name);

  if (element)
    gst_cam_device_reconfigure_element (device, element);
  return element;
}

static void
gst_cam_device_finalize (GObject *object)
{
  g_free (GST_CAM_DEVICE (object)->device);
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
};

G_DEFINE_TYPE (
    GstCamDeviceProvider, gst_cam_device_provider, GST_TYPE_DEVICE_PROVIDER)

/* A camera that is in use cannot be asked, so it gets camsrc's template. */
static GstCaps *
probe_caps (GstCamSys *sys, const gchar *video_path, guint index)
{
  const GstCamOptions options = { 0 };
  const GstCamWishes wishes = { 0 };
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamCamera) camera =
      gst_cam_discover_open (sys, video_path, index, &options, &error);
  g_autoptr (GArray) modes =
      camera ? gst_cam_camera_list_modes (camera, &error) : NULL;

  if (modes)
    return gst_cam_offer_caps (modes, &wishes);

  GST_INFO ("%s", error->message);
  return gst_cam_offer_template ();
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

static GList *
gst_cam_device_provider_probe (G_GNUC_UNUSED GstDeviceProvider *provider)
{
  /* Lets an application's device chooser be tried on the simulator. */
  const gchar *system = g_getenv ("GST_CAM_PROVIDER_DEVICE");
  g_autoptr (GError) error = NULL;
  const gchar *name;
  g_autoptr (GstCamSys) sys = gst_cam_sys_for_device (system, &name, &error);
  g_autoptr (GPtrArray) locations = sys ? gst_cam_discover_all (sys) : NULL;
  GList *devices = NULL;

  if (!sys) {
    GST_WARNING ("%s", error->message);
    return NULL;
  }

  for (guint i = 0; i < locations->len; i++) {
    const GstCamLocation *location = locations->pdata[i];
    guint index = count_on_node (locations, i);
    GstCamDevice *device = new_device (sys, location, index);

    /* A node's name means the machine's own kernel. */
    if (system && !name[0]) {
      device->device = g_strdup (system);
      device->camera = i;
    } else {
      device->device = g_strdup (location->video_path);
      device->camera = index;
    }
    devices = g_list_append (devices, device);
  }
  return devices;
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
  gst_device_provider_class_set_static_metadata (provider_class,
      "Camera device provider", "Source/Video", "Lists the cameras of camsrc",
      "The gst-plugins-cam project");
}
