/* Stands in for the course's VGA and TFT libraries, where a program's folder lacks their headers. Nothing is drawn. */
#pragma once

#ifdef __PIC32MX__
enum { ILI9340_BLACK, ILI9340_BLUE, ILI9340_RED, ILI9340_GREEN, ILI9340_CYAN, ILI9340_MAGENTA, ILI9340_YELLOW, ILI9340_WHITE };
enum { ILI9340_TFTWIDTH = 240, ILI9340_TFTHEIGHT = 320 };
static unsigned short _width = 240, _height = 320;
#else
enum colors { BLACK, DARK_GREEN, MED_GREEN, GREEN, DARK_BLUE, BLUE, LIGHT_BLUE, CYAN, RED, DARK_ORANGE, ORANGE, YELLOW, MAGENTA, PINK, LIGHT_PINK, WHITE };
#endif
