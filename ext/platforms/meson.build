platform_sources = files(
  'common/gstcamdecoder.c',
  'common/gstcamov5640.c',
  'common/gstcamreceiver.c',
  'common/gstcamsensorpad.c',
  'common/gstcamtvcontrols.c',
  'common/gstcamv4l2settings.c',
  'generic/gstcamanalog.c',
  'generic/gstcambridge.c',
  'generic/gstcamedid.c',
  'generic/gstcamgeneric.c',
  'generic/gstcamhdmi.c',
  'generic/gstcamplain.c',
  'generic/gstcamrouted.c',
  'generic/gstcamstorage.c',
  'gmsl/gstcamd457.c',
  'gmsl/gstcamlinked.c',
  'gmsl/gstcamyuvmodule.c',
  'gstcamcamera.c',
  'gstcamcameraspec.c',
  'gstcamcorrection.c',
  'gstcamdiscover.c',
  'gstcamplatform.c',
)

vendor_sources = {
  'k510': files(
    'k510/gstcamk510.c',
    'k510/gstcamk510graph.c',
    'k510/gstcamk510hub.c',
    'k510/gstcamk510ioctl.c',
    'k510/gstcamk510isp.c',
    'k510/gstcamk510meter.c',
    'k510/gstcamk510outputs.c',
    'k510/gstcamk510sensor.c',
    'k510/gstcamk510setup.c',
    'k510/gstcamk510tuning.c',
  ),
  'rdk': files(
    'rdk/gstcamrdk.c',
    'rdk/gstcamrdkcamera.c',
    'rdk/gstcamrdkmodes.c',
    'rdk/gstcamrdkscene.c',
  ),
  'sunxi-tvd': files(
    'sunxi-tvd/gstcamtvd.c',
    'sunxi-tvd/gstcamtvdbase.c',
    'sunxi-tvd/gstcamtvdbsp.c',
    'sunxi-tvd/gstcamtvdbspnode.c',
    'sunxi-tvd/gstcamtvdlegacy.c',
    'sunxi-tvd/gstcamtvdmosaic.c',
  ),
  'sunxi-vin': files(
    'sunxi-vin/gstcamvin.c',
    'sunxi-vin/gstcamvincamera.c',
    'sunxi-vin/gstcamvingraph.c',
    'sunxi-vin/gstcamvinmodes.c',
    'sunxi-vin/gstcamvinnode.c',
    'sunxi-vin/gstcamvinops.c',
    'sunxi-vin/gstcamvinparams.c',
    'sunxi-vin/gstcamvinsensor.c',
    'sunxi-vin/gstcamvinstatus.c',
    'sunxi-vin/gstcamvinstreams.c',
    'sunxi-vin/gstcamvinsysfs.c',
    'sunxi-vin/isp/gstcamvinisp.c',
    'sunxi-vin/isp/gstcamvinispdefaults.c',
    'sunxi-vin/isp/gstcamvinispfacts.c',
    'sunxi-vin/isp/gstcamvinispimage.c',
    'sunxi-vin/isp/gstcamvinispmeter.c',
    'sunxi-vin/isp/gstcamvinispproof.c',
    'sunxi-vin/isp/gstcamvinisptables.c',
    'sunxi-vin/isp/gstcamvinlibrary.c',
  ),
}
foreach name : enabled_platforms
  platform_sources += vendor_sources[name]
endforeach

platforms_lib = static_library('camplatforms', platform_sources,
  dependencies: [sensor_dep, isp_dep])

platforms_dep = declare_dependency(link_with: platforms_lib,
  dependencies: [sensor_dep, isp_dep])
