import { configure, is } from 'holdfast';

configure({ generateCode: false });
const point = is.objectWithProps({ x: is.number });
for (let x = 0; x < 500; x++) point({ x });
is.valid(point, [{ x: 'from the second copy' }]);
