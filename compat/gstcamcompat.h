/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What gcc 7, GLib 2.56 and GStreamer 1.14 lack. The build puts this in front
 * of every file. A file that is compiled without a library gets nothing of it.
 *
 * GLib's stand-ins serve with every version. So the tests run them, and
 * GLIB_VERSION_MAX_ALLOWED is free to refuse all else that is newer. */

#pragma once

#if !defined(__clang__) && __GNUC__ < 8
#define _mm256_set_m128i(high, low) \
  _mm256_inserti128_si256 (_mm256_castsi128_si256 (low), high, 1)
#endif
#if !defined(__clang__) && __GNUC__ < 10
#define _mm512_zextsi256_si512(low) \
  _mm512_inserti64x4 (_mm512_setzero_si512 (), low, 0)
#endif

#if __has_include(<glib.h>)
#include <glib.h>
#include <stddef.h>
#include <string.h>

#undef g_atomic_rc_box_new0
#define g_atomic_rc_box_new0(Type) ((Type *) gst_cam_box_new (sizeof (Type)))
#undef g_atomic_rc_box_acquire
#define g_atomic_rc_box_acquire(box) ((__typeof__ (box)) gst_cam_box_ref (box))
#define g_atomic_rc_box_release(box) gst_cam_box_unref (box, NULL)
#define g_atomic_rc_box_release_full gst_cam_box_unref

#define gatomicrefcount gint
#define g_atomic_ref_count_init(count) ((void) (*(count) = 1))
#define g_atomic_ref_count_inc g_atomic_int_inc
#define g_atomic_ref_count_dec g_atomic_int_dec_and_test

#define g_ptr_array_extend gst_cam_ptr_array_extend
#define g_ptr_array_steal_index gst_cam_ptr_array_steal_index
#define g_queue_clear_full gst_cam_queue_clear_full

/* That of 2.56 casts the function, of which newer compilers warn. */
#undef g_clear_pointer
#define g_clear_pointer(pointer, destroy) \
  G_STMT_START \
  { \
    __typeof__ (pointer) _place = (pointer); \
    __typeof__ (*(pointer)) _old = *_place; \
    *_place = NULL; \
    if (_old) \
      (destroy) (_old); \
  } \
  G_STMT_END

#undef G_SOURCE_FUNC
#define G_SOURCE_FUNC(function) ((GSourceFunc) (void (*) (void)) (function))

#ifdef __clang_analyzer__
/* It cannot count references, and would take each for the last. */
gpointer gst_cam_box_new (gsize size);
gpointer gst_cam_box_ref (gconstpointer box);
void gst_cam_box_unref (gpointer box, GDestroyNotify clear);
#else
/* In front of a box's content, which stays aligned as by malloc(). */
typedef union
{
  gint refs;
  max_align_t alignment;
} GstCamBoxHead;

static inline gpointer
gst_cam_box_new (gsize size)
{
  GstCamBoxHead *head = g_malloc0 (sizeof *head + size);

  head->refs = 1;
  return head + 1;
}

static inline gpointer
gst_cam_box_ref (gconstpointer box)
{
  g_atomic_int_inc (&((GstCamBoxHead *) box - 1)->refs);
  return (gpointer) box;
}

static inline void
gst_cam_box_unref (gpointer box, GDestroyNotify clear)
{
  GstCamBoxHead *head = (GstCamBoxHead *) box - 1;

  if (!g_atomic_int_dec_and_test (&head->refs))
    return;
  if (clear)
    clear (box);
  g_free (head);
}
#endif

static inline void
gst_cam_ptr_array_extend (
    GPtrArray *array, const GPtrArray *more, GCopyFunc copy, gpointer data)
{
  for (guint i = 0; i < more->len; i++)
    g_ptr_array_add (
        array, copy ? copy (more->pdata[i], data) : more->pdata[i]);
}

static inline gpointer
gst_cam_ptr_array_steal_index (GPtrArray *array, guint index)
{
  gpointer element = array->pdata[index];

  array->len--;
  memmove (array->pdata + index, array->pdata + index + 1,
      (array->len - index) * sizeof element);
  return element;
}

static inline void
gst_cam_queue_clear_full (GQueue *queue, GDestroyNotify destroy)
{
  while (queue->length > 0)
    destroy (g_queue_pop_head (queue));
}
#endif

#if __has_include(<gst/gstversion.h>)
#include <gst/gstversion.h>

#if !GST_CHECK_VERSION(1, 16, 0)
#include <gst/allocators/allocators.h>
#include <gst/video/video.h>

#define gst_clear_buffer(pointer) g_clear_pointer (pointer, gst_buffer_unref)
#define gst_clear_caps(pointer) g_clear_pointer (pointer, gst_caps_unref)
#define gst_clear_event(pointer) g_clear_pointer (pointer, gst_event_unref)
#define gst_clear_object(pointer) g_clear_pointer (pointer, gst_object_unref)
#define gst_clear_structure(pointer) \
  g_clear_pointer (pointer, gst_structure_free)

/* A dmabuf allocator is one of descriptors under another name. */
#define gst_dmabuf_allocator_alloc_with_flags gst_fd_allocator_alloc

/* No buffer holds a single field. */
#define GST_VIDEO_INFO_FIELD_HEIGHT GST_VIDEO_INFO_HEIGHT

static inline gboolean
gst_video_info_set_interlaced_format (GstVideoInfo *info, GstVideoFormat format,
    GstVideoInterlaceMode mode, guint width, guint height)
{
  GstVideoAlignment none = { 0 };

  if (!gst_video_info_set_format (info, format, width, height))
    return FALSE;
  info->interlace_mode = mode;
  /* Lays the planes out again: each field has chroma rows of its own. */
  return gst_video_info_align (info, &none);
}
#endif

#if !GST_CHECK_VERSION(1, 20, 0)
#define gst_video_transfer_function_decode gst_video_color_transfer_decode
#define gst_video_transfer_function_encode gst_video_color_transfer_encode
#endif
#endif
