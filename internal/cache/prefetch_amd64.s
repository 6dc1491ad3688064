#include "textflag.h"

#define FIVE(ask, first, step) ask(first); ask(first+step); ask(first+2*step); ask(first+3*step); ask(first+4*step)
#define AT(offset) PREFETCHT0 (offset)(AX)
#define LISTED(offset) MOVQ (offset)(AX), BX; PREFETCHT0 (BX)

TEXT ·Prefetch(SB), NOSPLIT, $0-16
	MOVQ a+0(FP), AX
	AT(0)
	MOVQ b+8(FP), AX
	AT(0)
	RET

TEXT ·PrefetchAll(SB), NOSPLIT, $0-8
	MOVQ lines+0(FP), AX
	FIVE(LISTED, 0, 8)
	FIVE(LISTED, 40, 8)
	FIVE(LISTED, 80, 8)
	FIVE(LISTED, 120, 8)
	RET

TEXT ·PrefetchRow(SB), NOSPLIT, $0-8
	MOVQ first+0(FP), AX
	FIVE(AT, 0, 64)
	FIVE(AT, 320, 64)
	FIVE(AT, 640, 64)
	RET
