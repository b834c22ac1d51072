// SPDX-License-Identifier: LGPL-2.1-or-later

// A table by a window, for the simulator to look at. Lengths are in centimetres.
// still-life.py renders it. With Depth declared it is unlit, in a fog that tells
// distances.

#version 3.7;

global_settings { assumed_gamma 1 ambient_light 0 }

camera {
  location <3, 27, -78> look_at <0, 8.5, 0> right x * 4 / 3 angle 38
}

#ifdef (Depth)
  fog { distance 100 color rgb 1 }
#else
  global_settings {
    max_trace_level 8
    radiosity {
      pretrace_start 0.08 pretrace_end 0.004
      count 80 nearest_count 8 error_bound 0.5 recursion_limit 1 always_sample off
    }
  }

  // The window lights the room, and shows in whatever is glossy.
  #declare Window = <-130, 85, -58>;
  light_source {
    Window, rgb 1.5
    area_light <12, 0, -36>, <0, 40, 0>, 9, 9 adaptive 1 jitter
  }
  union {
    #for (Column, -1, 0)
      #for (Row, -1, 0)
        box { <0, Row * 42 + 2, Column * 32 + 2>, <1, Row * 42 + 40, Column * 32 + 30> }
      #end
    #end
    pigment { rgb 1 } finish { emission 14 diffuse 0 }
    rotate -24 * y translate Window * 1.05 no_shadow no_radiosity
  }
  sky_sphere { pigment { gradient y color_map { [0 rgb 0.22] [1 rgb 0.36] } } }
#end

#macro Gloss (Amount, Roughness)
  finish {
    diffuse 0.85 specular albedo Amount roughness Roughness
    #if (Roughness < 0.003 & !defined (Depth)) reflection { 0, 1 fresnel } conserve_energy #end
  }
#end
#macro Colour (R, G, B) srgb <R, G, B> / 255 #end
#declare Random = seed (7);

// The wall and the table.
plane {
  -z, -34
  pigment { bozo scale 9 color_map { [0 Colour (168, 168, 166)] [1 Colour (178, 178, 176)] } }
  normal { bumps 0.07 scale 0.5 }
  finish { diffuse 0.8 }
}
#for (Plank, -5, 1)
  box {
    <-70, -2, -6.92>, <70, 2, 6.92>
    texture {
      pigment {
        average
        pigment_map {
          [1.2 wood turbulence <0.07, 0.07, 0.5> octaves 3 ramp_wave scale <0.9, 0.9, 7>
            color_map {
              [0 Colour (176, 136, 96)] [0.6 Colour (160, 116, 78)]
              [0.9 Colour (100, 66, 42)] [1 Colour (172, 132, 92)]
            }]
          [1 bozo scale <0.07, 0.07, 2.5>
            color_map { [0 Colour (190, 152, 112)] [1 Colour (84, 56, 36)] }]
          [0.7 bozo scale <4, 4, 22>
            color_map { [0 Colour (186, 150, 112)] [1 Colour (104, 72, 50)] }]
        }
        rotate <2 + 3 * rand (Random), 90, 0>
        translate <80 * rand (Random), 4 + 5 * rand (Random), 8 * rand (Random) - 4>
      }
      Gloss (0.03, 0.04)
    }
    translate <0, -2, Plank * 14 + 12>
  }
#end

// A linen cloth.
height_field {
  function 200, 200 { pattern { bozo poly_wave 3 scale <0.35, 0.14, 1> } } smooth
  translate <-0.5, 0.1, -0.5> scale <26, 0.9, 25>
  #macro Stripes (Axis)
    pigment {
      gradient Axis turbulence 0.012 scale 3.2
      color_map {
        [0.66 Colour (226, 224, 218)] [0.68 Colour (36, 70, 132)] [0.8 Colour (36, 70, 132)]
        [0.82 Colour (226, 224, 218)] [0.88 Colour (226, 224, 218)] [0.9 Colour (36, 70, 132)]
        [0.96 Colour (36, 70, 132)] [0.98 Colour (226, 224, 218)]
      }
    }
  #end
  texture {
    average
    texture_map {
      [Stripes (x) normal { gradient x 0.5 sine_wave turbulence 0.5 scale 0.16 } finish { diffuse 0.8 }]
      [Stripes (z) normal { gradient z 0.5 sine_wave turbulence 0.5 scale 0.22 } finish { diffuse 0.8 }]
    }
  }
  rotate 24 * y translate <-7, 0, -5>
}

// Fruit, with a radius of about 1.
#macro Peel (Light, Dark)
  texture {
    pigment { wrinkles scale 0.7 color_map { [0.2 Light] [0.9 Dark] } }
    normal { average normal_map { [bumps 0.5 scale 0.028] [bumps 0.25 scale 0.3] } }
    Gloss (0.035, 0.008)
    translate 20 * rand (Random)
  }
#end
#macro Orange ()
  union {
    blob {
      threshold 0.25 sphere { 0, 1.42, 1 } sphere { y * 1.04, 0.3, -0.14 } scale <1, 0.95, 1>
      Peel (Colour (240, 142, 34), Colour (226, 108, 22))
    }
    sphere { 0, 0.07 scale <1, 0.6, 1> translate y * 0.88 pigment { Colour (92, 96, 40) } }
  }
#end
#macro Lemon ()
  blob {
    threshold 0.25
    sphere { 0, 1.42, 1 scale <1.25, 1, 1> }
    sphere { x * 1.1, 0.6, 0.32 } sphere { -x * 1.2, 0.36, 0.25 }
    Peel (Colour (236, 206, 62), Colour (220, 180, 40))
  }
#end
#macro Apple (Skin, Streak)
  union {
    blob {
      threshold 0.25
      sphere { 0, 1.36, 1 scale <1, 0.93, 1> }
      #for (Lobe, 0, 4)
        sphere { <0.6, 0.45, 0>, 0.75, 0.07 + 0.08 * rand (Random) rotate y * Lobe * 72 }
      #end
      sphere { y * 1.05, 0.62, -0.55 }
      pigment {
        average
        pigment_map {
          [3 wrinkles scale <0.22, 1.8, 0.22> color_map { [0.35 Skin] [0.95 Streak] }]
          [1.4 bozo scale 0.9 color_map { [0.45 Skin] [0.9 Streak] }]
          [1 bozo scale 0.025 color_map { [0.78 Skin] [0.92 Colour (255, 240, 190)] }]
        }
        translate 20 * rand (Random)
      }
      normal { bumps 0.05 scale 0.2 }
      Gloss (0.04, 0.006)
    }
    cone { y * 0.6, 0.022, <0.1, 1.15, 0>, 0.036 pigment { Colour (76, 52, 30) } }
  }
#end
#macro RedApple () Apple (Colour (152, 24, 30), Colour (204, 124, 66)) #end
#macro GreenApple () Apple (Colour (132, 172, 46), Colour (190, 204, 88)) #end

#macro Glaze (Tint)
  pigment { bozo scale 0.12 color_map { [0.86 Tint] [0.95 Colour (96, 80, 64)] } }
  normal { bumps 0.05 scale 2 }
  Gloss (0.01, 0.002) interior { ior 1.5 }
#end

// The bowl.
union {
  union {
    intersection {
      sphere { y * 15, 14.6 } sphere { y * 15, 14 inverse } plane { y, 7 }
    }
    torus { 11.85, 0.36 translate y * 7 }
    torus { 4.6, 0.6 translate y * 0.6 }
    Glaze (Colour (232, 232, 228))
  }
  object { Orange () scale 4 rotate <-40, 0, 25> translate <-5.4, 7.6, -3.6> }
  object { RedApple () scale 4 rotate <-28, 0, -18> translate <2.6, 7.4, -5.2> }
  object { GreenApple () scale 3.9 rotate <-5, 0, -35> translate <6.4, 8.2, 2> }
  object { Orange () scale 3.9 translate <-4.6, 8, 4.6> }
  object { Orange () scale 3.9 rotate <-30, 0, -30> translate <-0.6, 12.9, 0.6> }
  translate <-6, 0.3, 3>
}
object { Lemon () scale 2.8 rotate <0, 28, 4> translate <-12.5, 3, -14> }
object { RedApple () scale 3.9 rotate <-14, 80, 10> translate <3.4, 3.7, -14.5> }

// Cherries.
#macro Cherry (Place, Turn)
  union {
    blob {
      threshold 0.25 sphere { 0, 1.6, 1 } sphere { y * 1.2, 0.7, -0.25 }
      pigment { Colour (112, 6, 18) } Gloss (0.01, 0.002) interior { ior 1.5 }
    }
    #for (T, 0, 0.95, 0.05)
      cylinder {
        <1.4 * T * T, 0.7 + 3.8 * T, 0>, <1.4 * pow (T + 0.06, 2), 0.93 + 3.8 * T, 0>, 0.06
        pigment { Colour (104, 120, 46) }
      }
    #end
    rotate Turn translate Place + y * 1.1
  }
#end
Cherry (<11, 0, -17.5>, <0, 0, -20>)
Cherry (<13.8, 0, -15.5>, <20, 180, 10>)
Cherry (<-3.6, 0.2, -19.5>, <10, 160, 35>)

// A cup on two books.
#macro Book (Size, Cover)
  union {
    difference {
      box { <-0.5, 0, -0.5> * Size, <0.5, 1, 0.5> * Size }
      box { <-Size.x / 2 + 0.4, 0.25, -Size.z>, <Size.x, Size.y - 0.25, Size.z> }
      pigment { bozo scale 0.08 color_map { [0.3 Cover] [1 Colour (40, 36, 32)] } }
      Gloss (0.02, 0.05)
    }
    box {
      <-Size.x / 2 + 0.3, 0.2, -Size.z / 2 + 0.4>, <Size.x / 2 - 0.4, Size.y - 0.2, Size.z / 2 - 0.4>
      pigment {
        bozo scale <30, 0.035, 30>
        color_map { [0.2 Colour (164, 150, 124)] [0.6 Colour (232, 224, 204)] }
      }
      finish { diffuse 0.85 }
    }
  }
#end
object { Book (<15, 3.2, 21>, Colour (36, 82, 70)) rotate -20 * y translate <17.5, 0, 8> }
object { Book (<13, 2.4, 19>, Colour (136, 44, 36)) rotate -34 * y translate <17, 3.2, 8> }
union {
  difference { cylinder { y * 0.5, y * 9, 4.1 } cylinder { y, y * 10, 3.7 } }
  torus { 3.9, 0.2 translate y * 9 }
  torus { 3.6, 0.5 translate y * 0.5 }
  intersection {
    torus { 2.4, 0.45 rotate 90 * x scale <1, 1.15, 1.5> translate <4.5, 4.8, 0> }
    plane { -x, -3.9 }
  }
  cylinder { y, y * 7.9, 3.72 pigment { Colour (44, 24, 12) } Gloss (0.01, 0.002) }
  Glaze (Colour (58, 112, 150))
  rotate 25 * y translate <16.5, 5.6, 5.5>
}

// A twig in a vase.
union {
  sor {
    9, <2, -1>, <3, 0>, <4.9, 4>, <5, 8>, <3.2, 13>, <1.5, 16>, <1.4, 18>, <1.9, 19.5>, <2.4, 20>
    open Glaze (Colour (70, 72, 74))
  }
  #for (Twig, 0, 4)
    union {
      cylinder { 0, y * 17, 0.09 pigment { Colour (84, 66, 44) } }
      #for (Height, 5, 17, 1.5)
        intersection {
          sphere { <0, 0, 0.4>, 1 } sphere { <0, 0.2, 0.4>, 1.16 inverse }
          cylinder { <0.5, -2, 0.4>, <0.5, 0, 0.4>, 0.8 } cylinder { <-0.5, -2, 0.4>, <-0.5, 0, 0.4>, 0.8 }
          pigment { bozo scale 0.5 color_map { [0 Colour (62, 104, 48)] [1 Colour (110, 144, 66)] } }
          bounded_by { box { <-0.31, -1, -0.25>, <0.31, -0.55, 1.05> } }
          Gloss (0.03, 0.02)
          translate <0, 0.78, 0.22> scale <3.2, 2.4, 4.2>
          rotate <-10 - 50 * rand (Random), Height * 92 + 40 * rand (Random), 0> translate y * Height
        }
      #end
      rotate <0, 0, 12 + 26 * rand (Random)> rotate y * Twig * 72 translate y * 18 no_shadow
    }
  #end
  scale 0.85 translate <-22, 0, 21>
}
