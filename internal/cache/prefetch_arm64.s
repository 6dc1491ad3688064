#include "textflag.h"

#define FIVE(ask, first, step) ask(first); ask(first+step); ask(first+2*step); ask(first+3*step); ask(first+4*step)
#define AT(offset) PRFM (offset)(R0), PLDL1KEEP
#define LISTED(offset) MOVD (offset)(R0), R1; PRFM (R1), PLDL1KEEP

TEXT ·Prefetch(SB), NOSPLIT, $0-16
	MOVD a+0(FP), R0
	AT(0)
	MOVD b+8(FP), R0
	AT(0)
	RET

TEXT ·PrefetchAll(SB), NOSPLIT, $0-8
	MOVD lines+0(FP), R0
	FIVE(LISTED, 0, 8)
	FIVE(LISTED, 40, 8)
	FIVE(LISTED, 80, 8)
	FIVE(LISTED, 120, 8)
	RET

TEXT ·PrefetchRow(SB), NOSPLIT, $0-8
	MOVD first+0(FP), R0
	FIVE(AT, 0, 64)
	FIVE(AT, 320, 64)
	FIVE(AT, 640, 64)
	RET
