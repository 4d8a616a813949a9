/* The PIC32 board's port expander, with the keypad on it as in the course's examples: the rows on bits 0 to 3 of a
 * port, and the columns on bits 6, 5 and 4. Either port may be used. The course calls them Y and Z.
 * Its interrupts are not modelled. */

/* Port Y's addresses with IOCON.BANK clear. Port Z's follow each. */
enum { IODIR = 0x00, IPOL = 0x02, GPPU = 0x0C, GPIO = 0x12, OLAT = 0x14, EXPANDER_REGISTERS = 0x16 };
#define OPCODE 0x40
#define OPCODE_MASK 0xF0
#define NOT_DRIVEN 0xFF
#define ROW_BITS 0x0F
#define FIRST_COLUMN_BIT 6
/* The chip has no pins above 20, so events reach Y7 as pin 23, and Z0 to Z7 as 24 to 31. */
#define EXPANDER_PINS 0xFF800000u
#define FIRST_PIN_OF(port) (16 + 8 * (port))

static uint8_t expander[EXPANDER_REGISTERS] = {[IODIR] = 0xFF, [IODIR + 1] = 0xFF};
static bool is_keypad_scanned;
/* The inputs with pull-ups that have been read, by the numbers that events give them. */
static uint32_t expander_switches;

/* An input is high unless a switch or a key pulls it low. */
static uint8_t read_expander_port(int port) {
    uint8_t inputs = expander[IODIR + port], latch = expander[OLAT + port];
    uint8_t levels = ~((switched & ~switch_levels & EXPANDER_PINS) >> FIRST_PIN_OF(port));
    for (int key = 0; keys >> key; key++) {
        uint8_t pair = 1 << key / 3 | 1 << (FIRST_COLUMN_BIT - key % 3);
        if (keys >> key & 1 && pair & ~inputs & ~latch) levels &= ~pair;
    }
    bool has_keypad = ~inputs & ROW_BITS && inputs >> FIRST_COLUMN_BIT & 1;
    is_keypad_scanned |= has_keypad;
    expander_switches |= (uint32_t)(inputs & expander[GPPU + port] & (has_keypad ? 0x80 : 0xFF)) << FIRST_PIN_OF(port) & EXPANDER_PINS;
    return ((levels ^ expander[IPOL + port]) & inputs) | (latch & ~inputs);
}

/* A transfer is an opcode, an address and one byte of data, as the course's library sends them. */
static uint8_t exchange_with_expander(uint8_t byte) {
    static uint8_t count, opcode, address;
    if (count == 0) return opcode = byte, count = (byte & OPCODE_MASK) == OPCODE, NOT_DRIVEN;
    if (count == 1) return address = byte, count = 2, NOT_DRIVEN;
    count = 0;
    if (address >= EXPANDER_REGISTERS) return NOT_DRIVEN;
    int port = address & 1;
    bool is_port = address - port == GPIO, is_read = opcode & 1;
    if (is_read) return is_port ? read_expander_port(port) : expander[address];
    expander[is_port ? OLAT + port : address] = byte;
    return NOT_DRIVEN;
}
