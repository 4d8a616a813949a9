/* Stands in for XC32's headers and its peripheral library, for a PIC32MX250 at 40 MHz. */
#pragma once
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef unsigned char BYTE, UINT8;
typedef unsigned short WORD, UINT16;
typedef unsigned int UINT, UINT32, DWORD;
typedef short INT16;
typedef int INT32;
typedef enum { FALSE, TRUE } BOOL;
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

/* Calls and registers that have no effect on the sound. */
static inline int birdsong_ignore(int result) { return result; }
#define BIRDSONG_IGNORED(...) birdsong_ignore(0)
#define SYSTEMConfig(hz, flags) birdsong_ignore(hz)
#define SYSTEMConfigPerformance(hz) birdsong_ignore(hz)
#define Nop BIRDSONG_IGNORED
#define _nop BIRDSONG_IGNORED
#define PPSInput BIRDSONG_IGNORED
#define PPSOutput BIRDSONG_IGNORED
#define CVREFOpen BIRDSONG_IGNORED
#define mJTAGPortEnable BIRDSONG_IGNORED
#define INTConfigureSystem BIRDSONG_IGNORED
#define INTSetVectorPriority BIRDSONG_IGNORED
#define INTSetVectorSubPriority BIRDSONG_IGNORED
#define INTClearFlag BIRDSONG_IGNORED
extern volatile unsigned ANSELA, ANSELB, CVRCON, U2STA, U2RXREG, U2TXREG, CNPDA, CNPDB, CNPDASET, CNPDBSET, CNPDACLR, CNPDBCLR;
extern volatile struct { unsigned PBDIV; } OSCCONbits;
extern volatile struct { unsigned T1IF, T2IF, T3IF, T4IF, T5IF; } IFS0bits;

/* A store to a register goes to a cell of the board's, which acts on it before the next thing happens. */
enum birdsong_register { BIRDSONG_LAT, BIRDSONG_TRIS, BIRDSONG_CNPU, BIRDSONG_SPICON, BIRDSONG_SPIBUF, BIRDSONG_PR, BIRDSONG_TMR };
enum birdsong_store { BIRDSONG_WRITE, BIRDSONG_SET, BIRDSONG_CLR, BIRDSONG_INV };
volatile unsigned *birdsong_register(enum birdsong_register name, int unit, enum birdsong_store store);
#define BIRDSONG_REGISTER(name, unit, store) (*birdsong_register(BIRDSONG_##name, unit, BIRDSONG_##store))

/* ---- Interrupts and timers ---- */
#define BIRDSONG_TEXT(value) #value
#define __ISR(vector, ...) __attribute__((export_name("isr_" BIRDSONG_TEXT(vector))))
#define _TIMER_1_VECTOR 4
#define _TIMER_2_VECTOR 8
#define _TIMER_3_VECTOR 12
#define _TIMER_4_VECTOR 16
#define _TIMER_5_VECTOR 20
enum { INT_T1 = 1, INT_T2, INT_T3, INT_T4, INT_T5 };
enum { INT_DISABLED, INT_ENABLED };
void INTEnable(int timer, int is_enabled);
unsigned birdsong_mask_interrupts(unsigned is_masked);
#define INTEnableInterrupts() birdsong_mask_interrupts(0)
#define INTDisableInterrupts() birdsong_mask_interrupts(1)
#define INTRestoreInterrupts birdsong_mask_interrupts
#define INTEnableSystemMultiVectoredInt INTEnableInterrupts
#define __builtin_enable_interrupts INTEnableInterrupts
#define __builtin_disable_interrupts INTDisableInterrupts
unsigned ReadCoreTimer(void);
#define _CP0_GET_COUNT ReadCoreTimer

/* A timer's configuration holds its prescaler as a power of two. */
#define BIRDSONG_TIMER_ON 0x8000
void birdsong_open_timer(int timer, unsigned configuration, unsigned period);
#define BIRDSONG_TIMER(n) \
    enum { T##n##_OFF = 0, T##n##_ON = BIRDSONG_TIMER_ON, T##n##_SOURCE_INT = 0, T##n##_GATE_OFF = 0, T##n##_IDLE_CON = 0, T##n##_32BIT_MODE_OFF = 0 }; \
    enum { T##n##_PS_1_1, T##n##_PS_1_2, T##n##_PS_1_4, T##n##_PS_1_8, T##n##_PS_1_16, T##n##_PS_1_32, T##n##_PS_1_64, T##n##_PS_1_256 = 8 }; \
    enum { T##n##_INT_PRIOR_0, T##n##_INT_PRIOR_1, T##n##_INT_PRIOR_2, T##n##_INT_PRIOR_3, T##n##_INT_PRIOR_4, T##n##_INT_PRIOR_5, T##n##_INT_PRIOR_6, T##n##_INT_PRIOR_7 }; \
    enum { T##n##_INT_OFF = 0, T##n##_INT_ON = BIRDSONG_TIMER_ON }; \
    static inline void OpenTimer##n(unsigned configuration, unsigned period) { birdsong_open_timer(n, configuration, period & 0xFFFF); } \
    static inline void CloseTimer##n(void) { birdsong_open_timer(n, 0, 0), INTEnable(n, 0); } \
    static inline void ConfigIntTimer##n(unsigned configuration) { INTEnable(n, configuration & BIRDSONG_TIMER_ON); } \
    static inline void mT##n##IntEnable(int is_enabled) { INTEnable(n, is_enabled); } \
    static inline void mT##n##ClearIntFlag(void) {} \
    static inline void mT##n##SetIntPriority(int priority) {} \
    static inline unsigned ReadTimer##n(void) { return BIRDSONG_REGISTER(TMR, n, WRITE); } \
    static inline void WriteTimer##n(unsigned count) { BIRDSONG_REGISTER(TMR, n, WRITE) = count; } \
    static inline void WritePeriod##n(unsigned period) { BIRDSONG_REGISTER(PR, n, WRITE) = period; }
BIRDSONG_TIMER(1) BIRDSONG_TIMER(2) BIRDSONG_TIMER(3) BIRDSONG_TIMER(4) BIRDSONG_TIMER(5)
#define OpenTimer23(configuration, period) birdsong_open_timer(3, configuration, period)
#define OpenTimer45(configuration, period) birdsong_open_timer(5, configuration, period)
#define ConfigIntTimer23 ConfigIntTimer3
#define ConfigIntTimer45 ConfigIntTimer5
enum { T23_ON = T2_ON, T23_SOURCE_INT = 0, T23_PS_1_1 = 0, T23_INT_ON = T2_INT_ON, T23_INT_PRIOR_2 = 2 };
enum { T45_ON = T4_ON, T45_SOURCE_INT = 0, T45_PS_1_1 = 0, T45_INT_ON = T4_INT_ON, T45_INT_PRIOR_2 = 2 };
#define PR2 BIRDSONG_REGISTER(PR, 2, WRITE)
#define PR3 BIRDSONG_REGISTER(PR, 3, WRITE)
#define TMR2 BIRDSONG_REGISTER(TMR, 2, WRITE)
#define TMR3 BIRDSONG_REGISTER(TMR, 3, WRITE)

/* ---- Ports ---- */
enum { BIT_0 = 1, BIT_1 = 2, BIT_2 = 4, BIT_3 = 8, BIT_4 = 16, BIT_5 = 32, BIT_6 = 64, BIT_7 = 128, BIT_8 = 256, BIT_9 = 512 };
enum { BIT_10 = 1 << 10, BIT_11 = 1 << 11, BIT_12 = 1 << 12, BIT_13 = 1 << 13, BIT_14 = 1 << 14, BIT_15 = 1 << 15 };
enum { IOPORT_B, IOPORT_A };
unsigned PORTRead(int port);
#define PORTA PORTRead(IOPORT_A)
#define PORTB PORTRead(IOPORT_B)
#define PORTReadBits(port, bits) (PORTRead(port) & (bits))
#define PORTSetBits(port, bits) (BIRDSONG_REGISTER(LAT, port, SET) = (bits))
#define PORTClearBits(port, bits) (BIRDSONG_REGISTER(LAT, port, CLR) = (bits))
#define PORTToggleBits(port, bits) (BIRDSONG_REGISTER(LAT, port, INV) = (bits))
#define PORTSetPinsDigitalIn(port, bits) (BIRDSONG_REGISTER(TRIS, port, SET) = (bits))
#define PORTSetPinsDigitalOut(port, bits) (BIRDSONG_REGISTER(TRIS, port, CLR) = (bits))
#define BIRDSONG_PORT(x) \
    static inline void mPORT##x##SetBits(unsigned bits) { PORTSetBits(IOPORT_##x, bits); } \
    static inline void mPORT##x##ClearBits(unsigned bits) { PORTClearBits(IOPORT_##x, bits); } \
    static inline void mPORT##x##ToggleBits(unsigned bits) { PORTToggleBits(IOPORT_##x, bits); } \
    static inline void mPORT##x##Write(unsigned bits) { BIRDSONG_REGISTER(LAT, IOPORT_##x, WRITE) = bits; } \
    static inline void mPORT##x##SetPinsDigitalIn(unsigned bits) { PORTSetPinsDigitalIn(IOPORT_##x, bits); } \
    static inline void mPORT##x##SetPinsDigitalOut(unsigned bits) { PORTSetPinsDigitalOut(IOPORT_##x, bits); } \
    static inline unsigned mPORT##x##Read(void) { return PORTRead(IOPORT_##x); } \
    static inline unsigned mPORT##x##ReadBits(unsigned bits) { return PORTReadBits(IOPORT_##x, bits); }
BIRDSONG_PORT(A) BIRDSONG_PORT(B)
#define BIRDSONG_BITS(x) \
    struct { unsigned x##0 : 1, x##1 : 1, x##2 : 1, x##3 : 1, x##4 : 1, x##5 : 1, x##6 : 1, x##7 : 1, x##8 : 1, x##9 : 1, x##10 : 1, x##11 : 1, x##12 : 1, x##13 : 1, x##14 : 1, x##15 : 1; }
#define BIRDSONG_FIELDS(prefix, word) (*(volatile BIRDSONG_BITS(prefix) *)&(word))
#define PORTAbits BIRDSONG_FIELDS(RA, (unsigned){PORTA})
#define PORTBbits BIRDSONG_FIELDS(RB, (unsigned){PORTB})
#define LATAbits (*(volatile struct birdsong_lat_a *)&LATA)
#define LATBbits (*(volatile struct birdsong_lat_b *)&LATB)
#define TRISAbits (*(volatile struct birdsong_tris_a *)&TRISA)
#define TRISBbits (*(volatile struct birdsong_tris_b *)&TRISB)
struct birdsong_lat_a { BIRDSONG_BITS(LATA); };
struct birdsong_lat_b { BIRDSONG_BITS(LATB); };
struct birdsong_tris_a { BIRDSONG_BITS(TRISA); };
struct birdsong_tris_b { BIRDSONG_BITS(TRISB); };
#define LATA BIRDSONG_REGISTER(LAT, IOPORT_A, WRITE)
#define LATASET BIRDSONG_REGISTER(LAT, IOPORT_A, SET)
#define LATACLR BIRDSONG_REGISTER(LAT, IOPORT_A, CLR)
#define LATAINV BIRDSONG_REGISTER(LAT, IOPORT_A, INV)
#define LATB BIRDSONG_REGISTER(LAT, IOPORT_B, WRITE)
#define LATBSET BIRDSONG_REGISTER(LAT, IOPORT_B, SET)
#define LATBCLR BIRDSONG_REGISTER(LAT, IOPORT_B, CLR)
#define LATBINV BIRDSONG_REGISTER(LAT, IOPORT_B, INV)
#define TRISA BIRDSONG_REGISTER(TRIS, IOPORT_A, WRITE)
#define TRISASET BIRDSONG_REGISTER(TRIS, IOPORT_A, SET)
#define TRISACLR BIRDSONG_REGISTER(TRIS, IOPORT_A, CLR)
#define TRISB BIRDSONG_REGISTER(TRIS, IOPORT_B, WRITE)
#define TRISBSET BIRDSONG_REGISTER(TRIS, IOPORT_B, SET)
#define TRISBCLR BIRDSONG_REGISTER(TRIS, IOPORT_B, CLR)
#define CNPUA BIRDSONG_REGISTER(CNPU, IOPORT_A, WRITE)
#define CNPUASET BIRDSONG_REGISTER(CNPU, IOPORT_A, SET)
#define CNPUACLR BIRDSONG_REGISTER(CNPU, IOPORT_A, CLR)
#define CNPUB BIRDSONG_REGISTER(CNPU, IOPORT_B, WRITE)
#define CNPUBSET BIRDSONG_REGISTER(CNPU, IOPORT_B, SET)
#define CNPUBCLR BIRDSONG_REGISTER(CNPU, IOPORT_B, CLR)

/* ---- SPI. The DAC takes the 16-bit frames; a port expander's bytes go nowhere, and read as all ones. ---- */
typedef enum { SPI_CHANNEL1 = 1, SPI_CHANNEL2 } SpiChannel;
enum { SPI_OPEN_MODE8 = 0, SPI_OPEN_MODE16 = 0x400, SPI_OPEN_MODE32 = 0x800, SPI_OPEN_ON = 0x8000, SPI_OPEN_MSTEN = 0x20 };
enum { SPI_OPEN_CKE_REV = 0x100, SPI_OPEN_CKP_HIGH = 0x40, SPI_OPEN_SMP_END = 0x200, SPI_OPEN_DISSDI = 0x10, SPI_OPEN_MSSEN = 1 << 28 };
enum { SPICON_FRMEN = 1 << 30, SPICON_FRMPOL = 1 << 29, SPI_OPEN_FRMEN = SPICON_FRMEN, SPI_OPEN_FSP_HIGH = SPICON_FRMPOL };
extern const struct { unsigned SPIBUSY, SPITBF, SPITBE, SPIRBF, SPIROV; } SPI2STATbits;
#define SPI1STATbits SPI2STATbits
#define SpiChnOpen(channel, configuration, divider) (BIRDSONG_REGISTER(SPICON, channel, WRITE) = (configuration))
void SpiChnPutC(int channel, unsigned frame);
#define SpiChnWriteC SpiChnPutC
#define WriteSPI1(frame) SpiChnPutC(1, frame)
#define WriteSPI2(frame) SpiChnPutC(2, frame)
#define putcSPI2 WriteSPI2
#define ReadSPI1(...) birdsong_ignore(0xFF)
#define ReadSPI2 ReadSPI1
#define SpiChnGetC ReadSPI1
#define SpiChnReadC ReadSPI1
#define TxBufFullSPI1 BIRDSONG_IGNORED
#define TxBufFullSPI2 BIRDSONG_IGNORED
#define SpiChnIsBusy BIRDSONG_IGNORED
#define SpiChnTxBuffFull BIRDSONG_IGNORED
#define SPI1BUF BIRDSONG_REGISTER(SPIBUF, 1, WRITE)
#define SPI2BUF BIRDSONG_REGISTER(SPIBUF, 2, WRITE)
#define SPI2CON BIRDSONG_REGISTER(SPICON, 2, WRITE)
#define SPI2CONSET BIRDSONG_REGISTER(SPICON, 2, SET)
#define SPI2CONCLR BIRDSONG_REGISTER(SPICON, 2, CLR)

/* ---- The ADC ---- */
unsigned ReadADC10(int buffer);
#define AcquireADC10 BIRDSONG_IGNORED
#define OpenADC10 BIRDSONG_IGNORED
#define CloseADC10 BIRDSONG_IGNORED
#define EnableADC10 BIRDSONG_IGNORED
#define SetChanADC10 BIRDSONG_IGNORED

/* ---- The serial port, and the DMA that protothreads feed it with. Nothing is ever typed. ---- */
#define UARTConfigure BIRDSONG_IGNORED
#define UARTSetLineControl BIRDSONG_IGNORED
#define UARTSetDataRate BIRDSONG_IGNORED
#define UARTEnable BIRDSONG_IGNORED
#define UARTReceivedDataIsAvailable BIRDSONG_IGNORED
#define UARTGetDataByte BIRDSONG_IGNORED
#define UART2ClearAllErrors BIRDSONG_IGNORED
#define UARTTransmitterIsReady(uart) 1
#define UARTSendDataByte(uart, character) putchar(character)
enum { DMA_CHANNEL0, DMA_CHANNEL1, DMA_CHANNEL2, DMA_CHANNEL3, DMA_EV_BLOCK_DONE = 8 };
void DmaChnSetTxfer(int channel, const void *from, volatile void *to, int from_size, int to_size, int cell_size);
void DmaChnEnable(int channel);
int DmaChnGetEvFlags(int channel);
#define DmaChnOpen BIRDSONG_IGNORED
#define DmaChnDisable BIRDSONG_IGNORED
#define DmaChnSetMatchPattern BIRDSONG_IGNORED
#define DmaChnSetEventControl BIRDSONG_IGNORED
#define DmaChnSetEvEnableFlags BIRDSONG_IGNORED
#define DmaChnClrEvFlags BIRDSONG_IGNORED

/* ---- Arithmetic. A `double` has 32 bits, and a maths function gives the nearest float. ---- */
#ifndef BIRDSONG_BOARD
#define sin(x) ((float)sin((float)(x)))
#define cos(x) ((float)cos((float)(x)))
#define tan(x) ((float)tan((float)(x)))
#define asin(x) ((float)asin((float)(x)))
#define acos(x) ((float)acos((float)(x)))
#define atan(x) ((float)atan((float)(x)))
#define tanh(x) ((float)tanh((float)(x)))
#define exp(x) ((float)exp((float)(x)))
#define log(x) ((float)log((float)(x)))
#define log2(x) ((float)log2((float)(x)))
#define log10(x) ((float)log10((float)(x)))
#define pow(x, y) ((float)pow((float)(x), (float)(y)))
#define atan2(y, x) ((float)atan2((float)(y), (float)(x)))
#define sinf sin
#define cosf cos
#define expf exp
#define logf log
#define powf pow
#define sqrt sqrtf
#define fabs fabsf
#define floor floorf
#define ceil ceilf
#define round roundf
#define fmod fmodf
#define double float
#endif
